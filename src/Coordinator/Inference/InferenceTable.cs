using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Families;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>The few lines that <c>infer</c> prints.</summary>
internal static class InferenceTable
{
    private const int MostRows = 15, RunnersUp = 3;

    public static void Print(InferenceResults results, TextWriter output)
    {
        var (findings, design) = (results.Findings, results.Design.TreatmentCoded);
        var dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped:N0} dropped)" : "";
        var clusters = results.Clusters is { } count ? $" in {Wording.Count(count, "cluster")}" : "";
        var family = results.Family == ResponseFamily.Gaussian ? "" : $", {results.Family.Word()} family";
        var eventLabel = design.Event is { } label ? $"; the event is {Wording.Quote(label)}" : "";
        output.WriteLine(
            $"{findings.Data.RowCount:N0} rows{dropped}{clusters}, {Wording.Count(design.Layout.Columns, "column")}, "
            + $"{Wording.Count(design.Groups.Count, "group")}{family}{eventLabel}");

        var (ranked, significant) = (results.Ranked.ToList(), results.Ranked.Count(findings.IsSignificant));
        output.WriteLine(
            $"{Wording.Count(results.Splits.Repeats, "split")} into halves: {significant:N0} of {Wording.Count(ranked.Count, "group")} "
            + $"{(significant == 1 ? "has" : "have")} a family-wise p of at most {results.Threshold}");
        string[] Test(int group) =>
        [
            design.Groups[group].Name + (design.Layout.IsKept(group) ? " (kept)" : ""), $"{findings.Frequencies[group]:F2}",
            InferenceResults.PValue(findings.PValues[group]),
        ];
        var leading = ranked.Take(significant + RunnersUp).Where(group => findings.Frequencies[group] > 0);
        Print(["group", "frequency", "p"], [.. leading.Concat(results.Kept).Select(Test)], "significance.csv", output);

        string[] Coefficient(string column, Interval shown) => [column, $"{shown.Estimate:G4}", $"{shown.Lower:G4}", $"{shown.Upper:G4}"];
        Print(
            ["column", results.Family.RatioName() ?? "estimate", $"{results.Percent} lower", "upper"],
            [.. results.Readable().Select(entry => Coefficient(entry.Column, results.Shown(entry.Interval)))], "intervals.csv", output);
        if (results.Intervals.Bands.Count > 0)
        {
            output.WriteLine($"{output.NewLine}effects.csv has {Wording.Count(results.Intervals.Bands.Count, "curve")} with bands.");
        }
    }

    private static void Print(string[] headings, List<string[]> rows, string file, TextWriter output)
    {
        if (rows.Count > 0)
        {
            output.WriteTable([headings, .. rows.Take(MostRows)]);
        }

        if (rows.Count > MostRows)
        {
            output.WriteLine($"... and more in {file}");
        }
    }
}
