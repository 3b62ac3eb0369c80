using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison's tables. Users script against these names and columns: add to them, but never change them.</summary>
internal static class ComparisonFiles
{
    public static IReadOnlyList<string> Names { get; } = ["compare.csv", "compare_repeats.csv", "compare_selection.csv"];

    public static void Write(Comparison comparison, Design design, ResultFolder folder)
    {
        var repeats = CsvTable.Of(comparison.Methods.SelectMany(method => method.Errors.Select((_, repeat) => (method, repeat))))
            .Text("method", row => row.method.Spec.Label)
            .Number("repeat", row => row.repeat + 1)
            .Number("error", row => row.method.Errors[row.repeat])
            .ForEach(Rules.All, (table, rule) => table.Number("error_" + rule.Word(), row => row.method.Scores.Errors[rule][row.repeat]));
        var selection = CsvTable.Of(design.Groups.Index())
            .Text("group", group => group.Item.Name)
            .Number("size", group => group.Item.ColumnNames.Count)
            .ForEach(comparison.Methods, (table, method) =>
                table.Number(method.Spec.Label, group => method.Scores.Frequencies[group.Index]));
        var summary = CsvTable.Of(comparison.Methods)
            .Text("method", method => method.Spec.Label)
            .Number("median", method => Spread.Of(method.Errors).Median)
            .Number("iqr", method => Spread.Of(method.Errors).Iqr)
            .Number("seconds_per_fold", method => Math.Round(method.SecondsPerFold, 6))
            .Number("sign_test_p", method => comparison.Test(method)?.P)
            .Text("rule", method => StudyFiles.RuleOf(method.Spec))
            .Number("repeats", method => method.Errors.Length)
            .Number("wins", method => comparison.Test(method)?.Wins)
            .Number("losses", method => comparison.Test(method)?.Losses)
            .Number("median_difference", method => comparison.Test(method)?.MedianDifference)
            .Number("effective_sample_size", method => Math.Round(method.Scores.LeastEffectiveSampleSize ?? double.NaN, 1));
        folder.Write("compare_repeats.csv", repeats.Write);
        folder.Write("compare_selection.csv", selection.Write);
        folder.Write("compare.csv", summary.Write);
    }
}
