using System.Text.Json;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.Models;

/// <summary>A <see cref="Feature"/> in a model file.</summary>
internal static class FeatureJson
{
    public static bool FitsVersion1(Feature feature) =>
        feature.Basis is not FactorBasis { HasFirst: true } && InputJson.FitsVersion1(feature.Input);

    public static void Write(Utf8JsonWriter json, Feature feature)
    {
        json.WriteStartObject();
        json.WriteString("label", feature.Label);
        InputJson.Write(json, feature.Input);
        switch (feature.Basis)
        {
            case FactorBasis { Shares: null } factor:
                json.WriteString("basis", factor.HasFirst ? "indicators" : "factor");
                json.WriteTexts("levels", factor.Levels);
                break;
            case PowerBasis powers:
                json.WriteString("basis", "powers");
                json.WriteNumber("degree", powers.Width);
                break;
            case PolynomialBasis polynomial:
                json.WriteString("basis", "poly");
                json.WriteNumber("center", polynomial.Center);
                json.WriteNumbers("shifts", polynomial.Shifts);
                json.WriteNumbers("norms", polynomial.Norms);
                break;
            case SplineBasis spline:
                json.WriteString("basis", feature.IsVarying ? "vc" : spline.IsNatural ? "ns" : "bs");
                json.WriteNumber("degree", spline.Degree);
                json.WriteBoolean("intercept", spline.HasIntercept);
                json.WriteNumbers("knots", spline.Knots);
                break;
            default:
                throw new NotSupportedException($"Model files have no form for {feature.Basis}.");
        }

        if (feature.Basis is not FactorBasis)
        {
            json.WriteNumbers("range", [feature.Least, feature.Greatest]);
        }

        if (feature.Filling is { } filling)
        {
            json.WriteStartObject("missing");
            json.WriteNumber("rows", filling.Rows);
            json.WriteNumbers("means", filling.Means);
            json.WriteEndObject();
        }

        if (feature.IsMarker)
        {
            json.WriteBoolean("marks_missing", true);
        }

        if (feature.Spread is { } spread)
        {
            json.WriteStartObject("spread");
            json.WriteNumber("rows", spread.Rows);
            json.WriteNumber("mean", spread.Mean);
            json.WriteNumber("sd", spread.Deviation);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static Feature Read(JsonElement json)
    {
        var kind = json.Text("basis");
        Basis basis = kind switch
        {
            "factor" or "indicators" => json.Texts("levels") is { Length: > 1 } levels && levels.Distinct().Count() == levels.Length
                ? new FactorBasis(levels, hasFirst: kind == "indicators")
                : throw JsonFields.Wrong("levels", "two or more different texts"),
            "powers" => new PowerBasis(json.Count("degree", 1, FormulaLimits.Degree)),
            "poly" => ReadPolynomial(json),
            "ns" or "bs" or "vc" => ReadSpline(json, isNatural: kind == "ns"),
            _ => throw JsonFields.Wrong("basis", "factor, indicators, powers, poly, ns, bs or vc"),
        };
        var input = InputJson.Read(json);
        var range = basis is FactorBasis ? [0, 0] : json.Numbers("range");
        return basis is FactorBasis factor && input.SoleMatch is { } match && !match.Levels.SequenceEqual(factor.Levels)
                ? throw JsonFields.Wrong("levels", "the same in a factor and in its input")
            : range.Length != 2 ? throw JsonFields.Wrong("range", "two numbers")
            : new Feature(json.Text("label"), input, basis, range[0], range[1], IsVarying: kind == "vc")
            {
                Spread = json.Has("spread") ? ReadSpread(json.Field("spread")) : null,
                Filling = json.Has("missing") ? ReadFilling(json.Field("missing"), basis) : null,
                IsMarker = json.Has("marks_missing") && json.Flag("marks_missing"),
            };
    }

    private static Filling ReadFilling(JsonElement json, Basis basis) =>
        json.Numbers("means") is var means && means.Length == ((basis as FactorBasis)?.Levels.Count ?? basis.Width)
            ? new(means, json.Count("rows", 0, int.MaxValue))
            : throw JsonFields.Wrong("means", "one for each column or level");

    private static InputSpread ReadSpread(JsonElement json) =>
        new(json.Count("rows", 2, int.MaxValue), json.Number("mean"), json.Number("sd"));

    private static PolynomialBasis ReadPolynomial(JsonElement json)
    {
        double[] shifts = json.Numbers("shifts"), norms = json.Numbers("norms");
        return shifts.Length > 0 && norms.Length == shifts.Length + 1 && norms.All(norm => norm > 0)
            ? new PolynomialBasis(json.Number("center"), shifts, norms)
            : throw JsonFields.Wrong("norms", "positive numbers, one more than 'shifts'");
    }

    private static SplineBasis ReadSpline(JsonElement json, bool isNatural)
    {
        var degree = json.Count("degree", isNatural ? 3 : 1, isNatural ? 3 : FormulaLimits.Degree);
        var knots = json.Numbers("knots");
        return knots.Length is >= 2 and <= FormulaLimits.SplineColumns + 2 && knots.SequenceEqual(knots.Order())
            && knots[0] < knots[1] && knots[^2] < knots[^1]
            ? new SplineBasis(knots, degree, json.Flag("intercept"), isNatural)
            : throw JsonFields.Wrong("knots", "ascending, from one boundary to the other");
    }
}
