using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The coefficients that can be read alone: of plain columns, of levels, and of their products. With a link, as ratios.</summary>
internal static class CoefficientSection
{
    private const int OpenRows = 20, MostRows = 300;

    public static Html Of(JobResults results, List<FittedTerm> terms, MainEffects effects)
    {
        var (ratio, plain) = (results.Family.RatioName(), terms.FindAll(term => !term.IsCurved));
        Html curved = ratio is not null && plain.Count < terms.Count
            ? $" A curve has no single ratio: for two points on it, take the exponential of their difference in height."
            : Html.Empty;
        if (plain.Count == 0)
        {
            return terms.Count == 0 || ratio is null ? Html.Empty : Section(ratio, $"<p>Every selected term is a curve.{curved}</p>");
        }

        double? Deviation(FittedTerm term) => term.Features is [var only] && !effects.HasTwoValues(only) ? effects.Deviation(only) : null;
        var hasNumbers = plain.Exists(term => Deviation(term) is not null);
        Html Row(FittedTerm term, int column)
        {
            var value = term.Coefficients[column];
            Html ratioCell = ratio is null ? Html.Empty : $"<td>{Ratio(value)}</td>";
            var perDeviation = Deviation(term) * value is not { } change ? "" : ratio is null ? Format.Number(change) : Ratio(change);
            Html lastCell = hasNumbers ? $"<td>{perDeviation}</td>" : Html.Empty;
            return $"<tr><td>{Html.Name(term.Columns[column])}</td><td>{Format.Number(value)}</td>{ratioCell}{lastCell}</tr>";
        }

        var rows = plain.SelectMany(term => term.Columns.Select((_, column) => Row(term, column))).Take(MostRows).ToList();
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
        Html interactions = terms.Exists(term => term.Features.Length > 1)
            ? $" A variable that is also in an interaction has this effect where its partners' columns are 0, as at their first level."
                + $"{(results.Design.Recoding is null ? "" : " The interaction gives it one even if its own group is dropped.")}"
            : Html.Empty;
        body.Add(Layout.Note($"A coefficient is the change in the {results.Family.LinkName()} for one unit of a column, or for a level "
            + $"against its factor's first.{interactions} These are shrunk towards {(ratio is null ? "0" : "a ratio of 1")}, "
            + $"unless they are kept, and carry no confidence intervals.{curved}{rest}"));
        return Section(ratio, body);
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
