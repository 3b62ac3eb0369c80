using System.Text.Json.Nodes;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>Writes the result folder of <c>infer</c>. Users script against these names and columns.</summary>
internal static class InferenceFiles
{
    private static readonly GuardedFile Significance = new("significance.csv", "group,size,frequency,p_value");
    private static readonly GuardedFile Intervals = new("intervals.csv", "group,column,estimate,lower,upper");
    private static readonly GuardedFile Effects = new("effects.csv", "group,x,effect,lower,upper");
    private static readonly GuardedFile Sets = new("sets.csv", "set,group,probability");
    private static readonly GuardedFile Curves = new("curves.csv", "group,variable,value,reference,estimate");
    private static readonly GuardedFile Contrasts = new("contrasts.csv", "variable,value,reference,estimate");

    public static GuardedFile[] All => [Significance, Intervals, Effects, Sets, Curves, Contrasts];

    public static void Write(InferenceResults results, ResultFolder folder, string report)
    {
        var (groups, findings) = (results.Design.Groups, results.Findings);
        folder.Write(Significance.Name, CsvTable.Of(Enumerable.Range(0, groups.Count))
            .Text("group", group => groups[group].Name)
            .Number("size", group => groups[group].ColumnNames.Count)
            .Number("frequency", group => findings.Frequencies[group])
            .Number("p_value", group => findings.PValues[group])
            .Number("own_p_value", group => findings.OwnPValues.GetValueOrDefault(group, double.NaN))
            .Number("set", group => results.Sets.Numbers.TryGetValue(group, out var number) ? number : double.NaN).Write);
        folder.Write(Sets.Name, CsvTable.Of(results.Sets.Members)
            .Number("set", member => member.Set)
            .Text("group", member => groups[member.Group].Name)
            .Number("probability", member => member.Probability).Write);
        folder.Write(Intervals.Name, CsvTable.Of(results.Intervals.Columns)
            .Text("group", entry => groups[entry.Group].Name)
            .Text("column", entry => entry.Column)
            .WithInterval("estimate", entry => entry.Interval)
            .Text("fit", entry => groups[entry.Group].IsKept ? "kept" : "significant")
            .Text("at", entry => entry.At).Write);
        var points = results.Intervals.Bands.SelectMany(band => band.Curve.X.Zip(band.Effects, (x, effect) => (band.Group, x, effect)));
        folder.Write(Effects.Name, CsvTable.Of(points)
            .Text("group", point => groups[point.Group].Name)
            .Number("x", point => point.x)
            .WithInterval("effect", point => point.effect).Write);
        WriteComparisons(results, folder);
        folder.Write("timings.csv", ResultFiles.Timings(results.Run).Write);
        folder.WriteText(Page.FileName, report);

        // Last, so that a script may take it as the sign that the others are there.
        folder.Write("summary.json", stream =>
            SummaryFile.Write(Summary(results), results.Warnings, InferenceTable.Of(results), results.Seconds, results.Run, stream));
    }

    private static void WriteComparisons(InferenceResults results, ResultFolder folder)
    {
        CsvTable<T> WithRatios<T>(CsvTable<T> table, Func<T, Interval> interval) => results.Family.Words.Ratio is null ? table : table
            .Number("ratio", row => results.Shown(interval(row)).Estimate)
            .Number("ratio_lower", row => results.Shown(interval(row)).Lower)
            .Number("ratio_upper", row => results.Shown(interval(row)).Upper);
        var curves = CsvTable
            .Of(results.Intervals.Bands.SelectMany(band => band.Points, (band, point) => (band, point.Value, point.Effect)))
            .Text("group", point => results.Design.Groups[point.band.Group].Name)
            .Text("variable", point => point.band.Scale.Label)
            .Number("value", point => point.Value)
            .Number("reference", point => point.band.Reference)
            .WithInterval("estimate", point => point.Effect);
        folder.Write(Curves.Name, WithRatios(curves, point => point.Effect).Write);

        // A run with other contrasts resumes in the same folder, where those of the last must not stay.
        var contrasts = CsvTable.Of(results.Intervals.Pairs)
            .Text("variable", entry => entry.Pair.Variable)
            .Text("value", entry => entry.Pair.Value)
            .Text("reference", entry => entry.Pair.Reference)
            .WithInterval("estimate", entry => entry.Interval)
            .Text("fit", entry => entry.Group is not { } group ? "" : results.Design.Layout.IsKept(group) ? "kept" : "significant")
            .Text("at", entry => entry.At);
        folder.Write(Contrasts.Name, WithRatios(contrasts, entry => entry.Interval).Write);
    }

    private static CsvTable<T> WithInterval<T>(this CsvTable<T> table, string name, Func<T, Interval> interval) => table
        .Number(name, row => interval(row).Estimate)
        .Number("lower", row => interval(row).Lower)
        .Number("upper", row => interval(row).Upper);

    private static OrderedDictionary<string, JsonNode?> Summary(InferenceResults results)
    {
        var (findings, fit, design) = (results.Findings, results.Findings.Options.Fit, results.Design);
        return new()
        {
            ["command"] = results.Command,
            ["formula"] = design.Formula,
            ["family"] = fit.Family.Word,
            ["prior"] = fit.Prior.InLowerCase(),
            ["ties"] = fit.Family.Ties?.InLowerCase(),
            ["event"] = design.Event,
            ["rows"] = findings.Data.RowCount,
            ["rows_dropped"] = results.RowsDropped,
            ["clusters"] = results.Clusters,
            ["columns"] = design.Layout.Columns,
            ["groups"] = design.Groups.Count,
            ["posterior"] = fit.Posterior.InLowerCase(),
            ["repeats"] = results.Splits.Repeats,
            ["seed"] = results.Splits.Seed,
            ["level"] = findings.Level,
            ["significant"] =
                new JsonArray([.. results.Ranked.Where(findings.IsSignificant).Select(group => (JsonNode)design.Groups[group].Name)]),
            ["kept_adjusted_for"] = findings.AdjustedFor,
            ["sets"] = findings.Sets.WereSought ? findings.Sets.Sets.Length : null,
            ["curved_groups"] =
                new JsonArray([.. findings.Fits.Keys.Where(results.HasCurve).Select(group => (JsonNode)design.Groups[group].Name)]),
        };
    }
}
