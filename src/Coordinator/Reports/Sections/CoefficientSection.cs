using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The coefficients that can be read alone: of plain columns, of levels, and of their products. With a link, as ratios.</summary>
internal static class CoefficientSection
{
    private const int OpenRows = 20, MostRows = 300;

    public static Html Of(JobResults results, List<FittedTerm> terms, MainEffects effects)
    {
        var (ratio, plain) = (results.Family.Words.Ratio, terms.FindAll(term => !term.IsCurved));
        Html curved = ratio is not null && plain.Count < terms.Count
            ? $" A curve has no single ratio, and is drawn among the fitted terms."
            : Html.Empty;
        if (plain.Count == 0)
        {
            return terms.Count == 0 || ratio is null ? Html.Empty : Section(ratio, $"<p>Every selected term is a curve.{curved}</p>");
        }

        double? Deviation(FittedTerm term) => term.Features is [var only] && !effects.HasTwoValues(only) ? effects.Deviation(only) : null;
        var hasNumbers = plain.Exists(term => Deviation(term) is not null);
        Html Row(StatedEffect effect, int column)
        {
            var (term, value) = (effect.Term, effect.Term.Coefficients[column]);
            Html ratioCell = ratio is null ? Html.Empty : $"<td>{Ratio(value)}</td>";
            var perDeviation = Deviation(term) * value is not { } change ? "" : ratio is null ? Format.Number(change) : Ratio(change);
            Html lastCell = hasNumbers ? $"<td>{perDeviation}</td>" : Html.Empty;
            return $"<tr><td>{Html.Name(term.Columns[column])}{effect.Condition}</td>"
                + $"<td>{Format.Number(value)}</td>{ratioCell}{lastCell}</tr>";
        }

        var stated = plain.Take(MostRows).Select(term => StatedEffect.Of(term, terms, effects)).ToList();
        var rows = stated.SelectMany(effect => effect.Term.Columns.Select((_, column) => Row(effect, column))).Take(MostRows).ToList();
        Html ratioHeading = ratio is null ? Html.Empty : $"<th>{ratio}</th>";
        Html lastHeading = hasNumbers ? $"<th>{ratio ?? "change"} per s.d.</th>" : Html.Empty;
        Html headings = $"<th>column</th><th>coefficient</th>{ratioHeading}{lastHeading}";
        var body = Layout.Table(headings, rows.Take(OpenRows));
        if (rows.Count > OpenRows)
        {
            body.Add($"<details><summary>The next {Wording.Count(rows.Count - OpenRows, "column")}</summary>");
            body.Add($"{Layout.Table(headings, rows[OpenRows..])}</details>");
        }

        var left = plain.Sum(term => term.Columns.Length) - rows.Count;
        Html rest = left > 0 ? $" For the other {left}, see <code>coefficients.csv</code>." : Html.Empty;
        var none = ratio is null ? "0" : "a ratio of 1";
        Html levels = plain.Exists(term => term.Features is [{ Basis: FactorBasis { Width: > 1 } }])
            ? $" A factor's levels are drawn towards each other, so against a rare first level one may even change direction."
            : Html.Empty;
        body.Add(Layout.Note($"A coefficient is the change in the {results.Family.Words.Link} for one unit of a column, or for a level "
            + $"against its factor's first.{Interactions(results, stated)} These are shrunk towards {none}, "
            + $"unless they are kept, and carry no confidence intervals.{levels}{curved}{rest}"));
        return Section(ratio, body);
    }

    private static Html Interactions(JobResults results, List<StatedEffect> stated)
    {
        var notes = Html.Empty;
        if (stated.Exists(effect => effect.IsAtMeans))
        {
            notes.Add($" A variable that is also in an interaction has no single effect. It is given at its partners' means, which for a "
                + $"factor or a curve are those of its columns; <code>coefficients.csv</code> has it where those are 0."
                + $"{(results.Design.Recoding is null ? "" : " The interaction gives it an effect even if its own group is dropped.")}");
        }

        if (stated.Exists(effect => effect.IsPartial))
        {
            notes.Add($" A row “without its part in” another term is not the overall effect: it leaves out what that term adds.");
        }

        return notes;
    }

    private static Html Section(string? ratio, Html body) =>
        Layout.Section("coefficients", ratio is null ? "Coefficients" : $"{char.ToUpperInvariant(ratio[0])}{ratio[1..]}s", body);

    /// <summary>With the digits that tell it from 1.</summary>
    private static string Ratio(double logarithm) => Math.Abs(logarithm) switch
    {
        > 700 => logarithm > 0 ? "> 1e300" : "< 1e-300",
        0 => "1",
        var size => Format.Number(Math.Exp(logarithm), Math.Clamp(2 - (int)Math.Floor(Math.Log10(size)), 3, 8)),
    };
}
