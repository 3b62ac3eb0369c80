using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>Each coefficient's interval, drawn in a table, so that names from the data stay text.</summary>
internal static class ForestPlot
{
    private const int MostRows = 120;

    public static Html Of(InferenceResults results)
    {
        var all = results.Readable();
        if (all.Count == 0)
        {
            return Html.Empty;
        }

        var shown = all.Take(MostRows).ToList();
        var reaches = shown.GroupBy(entry => entry.Group, entry => Math.Max(-entry.Interval.Lower, entry.Interval.Upper))
            .ToDictionary(group => group.Key, group => Math.Max(double.Epsilon, group.Max()));
        Html Row((int Group, string Column, Interval Interval) entry)
        {
            var (interval, numbers) = (entry.Interval, results.Shown(entry.Interval));
            double At(double value) => 50 + (46 * value / reaches[entry.Group]);
            return $"<tr><td>{Html.Name(entry.Column)}{(results.Design.Layout.IsKept(entry.Group) ? " (kept)" : "")}</td>"
                + $"<td>{Number(numbers.Estimate)}</td><td>{Number(numbers.Lower)} to {Number(numbers.Upper)}</td>"
                + $"<td class=\"forest\"><span><i style=\"left:{At(interval.Lower):0.#}%;right:{100 - At(interval.Upper):0.#}%\"></i>"
                + $"<b style=\"left:{At(interval.Estimate):0.#}%\"></b></span></td></tr>";
        }

        var ratio = results.Family.RatioName();
        var table = Layout.Table(
            $"<th>column</th><th>{ratio ?? "estimate"}</th><th>{results.Percent} interval</th><th class=\"forest\">no effect</th>",
            shown.Select(Row));
        Html rest = all.Count > MostRows ? $" These are {MostRows} of {all.Count}; <code>intervals.csv</code> has all." : Html.Empty;
        var note = Layout.Note($"""
            Each is for one unit of its column, or against a factor's first level, and is not shrunk. As units differ, each group is
            drawn on its own {(ratio is null ? "" : "logarithmic ")}scale. An interval holds for its own coefficient, not for all at once.
            A group that is only just significant tends to be overstated.{rest}
            """);
        return Layout.Section("intervals", "Intervals", $"{table}{note}");
    }

    private static string Number(double value) => double.IsFinite(value) ? Format.Number(value) : "∞";
}
