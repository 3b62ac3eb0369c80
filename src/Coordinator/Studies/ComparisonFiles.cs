using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison's tables. Users script against these names and columns: add to them, but never change them.</summary>
internal static class ComparisonFiles
{
    public static void Write(Comparison comparison, Design design, ResultFolder folder)
    {
        folder.WriteCsv("compare_repeats.csv", csv => WriteRepeats(csv, comparison));
        folder.WriteCsv("compare_selection.csv", csv => WriteSelection(csv, comparison, design));
        folder.WriteCsv("compare.csv", csv => WriteSummary(csv, comparison));
    }

    private static void WriteSummary(CsvOutput csv, Comparison comparison)
    {
        csv.Header(
            "method", "median", "iqr", "seconds_per_fold", "sign_test_p", "rule", "repeats", "wins", "losses", "median_difference",
            "effective_sample_size");
        foreach (var standing in comparison.Standings)
        {
            var (spread, test) = (Spread.Of(standing.Errors), comparison.Test(standing));
            csv.Text(standing.Contender.Label).Number(spread.Median).Number(spread.Iqr).Number(Math.Round(standing.SecondsPerFold, 6))
                .Number(test?.P ?? double.NaN).Text(StudyFiles.RuleOf(standing.Contender)).Number(standing.Errors.Length)
                .Number(test?.Wins ?? double.NaN).Number(test?.Losses ?? double.NaN).Number(test?.MedianDifference ?? double.NaN)
                .Number(Math.Round(standing.Scores.LeastEffectiveSampleSize ?? double.NaN, 1)).EndRow();
        }
    }

    private static void WriteRepeats(CsvOutput csv, Comparison comparison)
    {
        csv.Header(["method", "repeat", "error", .. Rules.All.Select(rule => "error_" + rule.Word())]);
        foreach (var standing in comparison.Standings)
        {
            foreach (var (repeat, error) in standing.Errors.Index())
            {
                csv.Text(standing.Contender.Label).Number(repeat + 1).Number(error);
                Rules.All.Aggregate(csv, (row, rule) => row.Number(standing.Scores.Errors[rule][repeat])).EndRow();
            }
        }
    }

    private static void WriteSelection(CsvOutput csv, Comparison comparison, Design design)
    {
        csv.Header(["group", "size", .. comparison.Standings.Select(standing => standing.Contender.Label)]);
        foreach (var (index, group) in design.Groups.Index())
        {
            csv.Text(group.Name).Number(group.ColumnNames.Count);
            comparison.Standings.Aggregate(csv, (row, standing) => row.Number(standing.Scores.Frequencies[index])).EndRow();
        }
    }
}
