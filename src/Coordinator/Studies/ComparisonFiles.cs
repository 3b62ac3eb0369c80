using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison's tables. Users script against these names and columns: add to them, but never change them.</summary>
internal static class ComparisonFiles
{
    private const int MostGroups = 15;

    /// <summary>Winning all of fewer repeats than this still leaves p above 0.05.</summary>
    private const int RepeatsForSignificance = 6;

    public static void Write(Comparison comparison, Design design, ResultFolder folder)
    {
        folder.WriteCsv("compare_repeats.csv", csv => WriteRepeats(csv, comparison));
        folder.WriteCsv("compare_selection.csv", csv => WriteSelection(csv, comparison, design));
        folder.WriteCsv("compare.csv", csv => WriteSummary(csv, comparison));
    }

    public static void Print(Comparison comparison, Design design, TextWriter output)
    {
        var (standings, reference) = (comparison.Standings, comparison.Reference.Contender);
        output.WriteLine(reference.Folds.IsNested
            ? $"{reference.Folds.Folds:N0}-fold cross-validation on the same partitions, with lambda tuned inside each fold"
            : $"{reference.Folds.Folds:N0}-fold cross-validation on the same partitions, not nested, which flatters tuning");
        string[] Row(Standing standing)
        {
            var (spread, test) = (Spread.Of(standing.Errors), comparison.Test(standing));
            return
            [
                standing.Contender.Label, StudyFiles.RuleOf(standing.Contender), $"{standing.Errors.Length:N0}", $"{spread.Median:G5}",
                $"{spread.Iqr:G3}", $"{standing.SecondsPerFold:F3}",
                test is var (wins, losses, _) ? $"{wins}:{losses}" : "", $"{test?.P:G3}",
            ];
        }

        ResultTable.PrintRows(
            output,
            [["method", "rule", "repeats", "median", "iqr", "seconds per fold", "won:lost", "sign test p"], .. standings.Select(Row)]);
        output.WriteLine();
        output.WriteLine($"Each sign test is against {reference.Label}, on the repeats that both have.");
        output.WriteLine("Repeats share one dataset, so the test speaks of this dataset only:");
        output.WriteLine("it says whether the choice of partition could explain the difference.");
        if (standings.Min(standing => standing.Errors.Length) < RepeatsForSignificance)
        {
            output.WriteLine($"With fewer than {RepeatsForSignificance} repeats, p cannot fall below 0.05.");
        }

        string[] Medians(Standing standing) =>
            [standing.Contender.Label, .. Rules.All.Select(rule => $"{Spread.Of(standing.Scores.Errors[rule]).Median:G5}")];
        ResultTable.PrintRows(output, [["median by rule", .. Rules.All.Select(rule => rule.Word())], .. standings.Select(Medians)]);
        PrintFrequencies(standings, design, output);
    }

    private static void PrintFrequencies(IReadOnlyList<Standing> standings, Design design, TextWriter output)
    {
        double Total(int group) => standings.Sum(standing => standing.Scores.Frequencies[group]);
        string[] Row(int group) =>
            [ResultTable.Printable(design.Groups[group].Name),
                .. standings.Select(standing => $"{standing.Scores.Frequencies[group]:F3}")];
        var groups = Enumerable.Range(0, design.Groups.Count).Where(group => Total(group) > 0).OrderByDescending(Total).ToList();
        ResultTable.PrintRows(
            output,
            [["selection frequency", .. standings.Select(standing => standing.Contender.Label)], .. groups.Take(MostGroups).Select(Row)]);
        if (groups.Count > MostGroups)
        {
            output.WriteLine($"... and {groups.Count - MostGroups:N0} more in compare_selection.csv");
        }
    }

    private static void WriteSummary(CsvOutput csv, Comparison comparison)
    {
        csv.Header("method", "median", "iqr", "seconds_per_fold", "sign_test_p", "rule", "repeats", "wins", "losses", "median_difference");
        foreach (var standing in comparison.Standings)
        {
            var (spread, test) = (Spread.Of(standing.Errors), comparison.Test(standing));
            csv.Text(standing.Contender.Label).Number(spread.Median).Number(spread.Iqr).Number(Math.Round(standing.SecondsPerFold, 6))
                .Number(test?.P ?? double.NaN).Text(StudyFiles.RuleOf(standing.Contender)).Number(standing.Errors.Length)
                .Number(test?.Wins ?? double.NaN).Number(test?.Losses ?? double.NaN).Number(test?.MedianDifference ?? double.NaN).EndRow();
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
