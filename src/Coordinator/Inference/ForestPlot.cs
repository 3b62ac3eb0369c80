using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Tabular.Effects;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>Each coefficient's interval, drawn in a table, so that names from the data stay text.</summary>
internal static class ForestPlot
{
    private const int MostRows = 120;

    public static Html Of(InferenceResults results)
    {
        var (kept, significant) = (results.Readable(ofKept: true), results.Readable(ofKept: false));
        if (kept.Count + significant.Count == 0)
        {
            return Html.Empty;
        }

        Html rest = Math.Max(kept.Count, significant.Count) > MostRows
            ? $" A table shows {MostRows} rows at most; <code>intervals.csv</code> has all."
            : Html.Empty;
        var note = Layout.Note($"""
            Each is for one unit of its column, or against a factor's first level, and is not shrunk. As units differ, each group is
            drawn on its own {(results.Family.Words.Ratio is null ? "" : "logarithmic ")}scale. An interval holds for its own coefficient,
            not for all at once. A group that is only just significant tends to be overstated.{rest}
            """);
        return Layout.Section(
            "intervals", "Intervals", $"{Table(results, kept, ofKept: true)}{Table(results, significant, ofKept: false)}{note}");
    }

    /// <summary>Those that were asked for, in their order.</summary>
    public static Html Contrasts(InferenceResults results)
    {
        var rows = results.Intervals.Pairs.Take(MostRows).Select(Html (entry) =>
        {
            var (pair, numbers) = (entry.Pair, results.Shown(entry.Interval));
            return $"<tr><td>{Html.Name(pair.Variable)} {Html.Name(pair.Value)} against {Html.Name(pair.Reference)}"
                + $"{(entry.At.Length > 0 ? ", " + entry.At : "")}</td>"
                + $"<td>{Number(numbers.Estimate)}</td><td>{Number(numbers.Lower)} to {Number(numbers.Upper)}</td></tr>";
        });
        Html headings = $"<th>contrast</th><th>{results.Family.Words.Ratio ?? "difference"}</th><th>{results.Percent} interval</th>";
        return results.Intervals.Pairs.Count == 0 ? Html.Empty : Layout.Section("contrasts", "Contrasts", Layout.Table(headings, rows));
    }

    private static Html Table(InferenceResults results, List<ColumnInterval> all, bool ofKept)
    {
        if (all.Count == 0)
        {
            return Html.Empty;
        }

        var shown = all.Take(MostRows).ToList();
        var reaches = shown.GroupBy(entry => entry.Group, entry => entry.Interval).ToDictionary(group => group.Key, Reach);
        Html Row(ColumnInterval entry)
        {
            var (interval, numbers) = (entry.Interval, results.Shown(entry.Interval));
            double At(double value) => Math.Clamp(50 + (46 * value / reaches[entry.Group]), 0, 100);
            Html bar = double.IsNaN(interval.Lower)
                ? Html.Empty
                : $"<i style=\"left:{At(interval.Lower):0.#}%;right:{100 - At(interval.Upper):0.#}%\"></i>";
            return $"<tr><td>{Html.Name(entry.Column)}{(entry.At.Length > 0 ? ", " + entry.At : "")}</td>"
                + $"<td>{Number(numbers.Estimate)}</td><td>{Number(numbers.Lower)} to {Number(numbers.Upper)}</td>"
                + $"<td class=\"forest\"><span>{bar}<b style=\"left:{At(interval.Estimate):0.#}%\"></b></span></td></tr>";
        }

        Html headings = $"<th>column</th><th>{results.Family.Words.Ratio ?? "estimate"}</th><th>{results.Percent} interval</th>"
            + $"<th class=\"forest\">no effect</th>";
        return $"<h3>{results.FitOf(ofKept)}</h3>{Layout.Table(headings, shown.Select(Row))}";
    }

    /// <summary>The largest finite number to be drawn. An open interval runs to the edge.</summary>
    private static double Reach(IEnumerable<Interval> intervals) => intervals
        .SelectMany(interval => (double[])[interval.Estimate, interval.Lower, interval.Upper])
        .Where(double.IsFinite).Select(Math.Abs).Append(double.Epsilon).Max();

    private static string Number(double value) =>
        double.IsFinite(value) ? Format.Number(value) : double.IsNaN(value) ? "NA" : value > 0 ? "∞" : "−∞";
}
