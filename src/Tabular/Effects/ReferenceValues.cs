using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>The value of each variable that its curve is compared with.</summary>
/// <param name="given">By the user, for some variables.</param>
internal sealed class ReferenceValues(IReadOnlyDictionary<string, double> given)
{
    /// <summary>A default is rounded to a power of ten below this share of the range.</summary>
    private const double Rounding = 0.05;

    public static ReferenceValues Default { get; } = new(new Dictionary<string, double>());

    public bool Has(string variable) => given.ContainsKey(variable);

    public void Check(Design design, Action<Diagnostic> warn)
    {
        var curves = design.Features.Where(feature => given.Count > 0 && feature is { IsCurved: true, IsVarying: false })
            .Select(feature => (Feature: feature, Scale: VariableScale.Of(feature))).ToLookup(curve => curve.Scale.Label);
        foreach (var (variable, value) in given)
        {
            if (curves[variable].FirstOrDefault() is not ({ } feature, { } scale))
            {
                throw new InputException($"{UserOption.Reference} names {Wording.Quote(variable)}, which has no spline or polynomial. "
                    + $"{(curves.Count > 0 ? $"These have: {Wording.QuoteAll(curves.Select(curve => curve.Key))}." : "No variable has.")}");
            }

            if (curves[variable].Any(curve => !double.IsFinite(curve.Scale.ToInput(value))))
            {
                throw new InputException(
                    $"{UserOption.Reference} sets {Wording.Quote(variable)} to {value}, where its curve has no value.");
            }

            if (scale.ToInput(value) is var input && (input < feature.Least || input > feature.Greatest))
            {
                warn(new(Code.Extrapolation, $"{UserOption.Reference} sets {Wording.Quote(variable)} to {value}, which is beyond the "
                    + $"range of the data. The whole curve is then compared with an extrapolation."));
            }
        }
    }

    /// <summary>The given one, or else a round number near the mean of the basis' argument.</summary>
    /// <param name="feature">A curved one.</param>
    /// <param name="scale">Its own.</param>
    /// <param name="means">Of its columns.</param>
    public double Of(Feature feature, VariableScale scale, double[] means)
    {
        if (given.TryGetValue(scale.Label, out var value))
        {
            return value;
        }

        var mean = Math.Clamp(MeanInput(feature, means), feature.Least, feature.Greatest);
        var centre = scale.ToVariable(mean);
        var step = Math.Abs(scale.ToVariable(mean + (Rounding * (feature.Greatest - feature.Least))) - centre);
        var (digits, unit) = (-Math.Floor(Math.Log10(step)), Math.Pow(10, Math.Abs(Math.Floor(Math.Log10(step)))));
        var rounded = digits > 0 ? Math.Round(centre * unit) / unit : Math.Round(centre / unit) * unit;
        return scale.ToInput(rounded) is var input && input >= feature.Least && input <= feature.Greatest ? rounded : centre;
    }

    /// <summary>Every basis spans a straight line, so its columns' means give the argument's, even where no row is at hand.</summary>
    private static double MeanInput(Feature feature, double[] means)
    {
        if (feature.Basis is PowerBasis)
        {
            return means[0];
        }

        var shares = CreateVector.Dense((4 * means.Length) + 101, point => point / ((4.0 * means.Length) + 100));
        var columns = CreateMatrix.DenseOfRowArrays(
            shares.Select(double[] (share) => [1, .. feature.Basis.At(double.Lerp(feature.Least, feature.Greatest, share))]));
        return double.Lerp(
            feature.Least, feature.Greatest, columns.PseudoInverse() * shares * CreateVector.DenseOfArray<double>([1, .. means]));
    }
}
