using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison as people read it, on the terminal and on its page. A table's first row is its headings.</summary>
internal sealed class ComparisonTables(Comparison comparison, Design design)
{
    private const int MostPrintedGroups = 15;

    /// <summary>Winning all of fewer repeats than this still leaves p above 0.05.</summary>
    private const int RepeatsForSignificance = 6;

    public string Protocol => $"{comparison.Reference.Contender.Folds.Folds:N0}-fold cross-validation on the same partitions, "
        + (comparison.Reference.Contender.Folds.IsNested ? "with lambda tuned inside each fold" : "not nested, which flatters tuning");

    public IReadOnlyList<string[]> Summary =>
        [["method", "rule", "repeats", "median", "iqr", "seconds per fold", "won:lost", "sign test p"], .. Standings.Select(SummaryRow)];

    public IEnumerable<string> SignTestLines
    {
        get
        {
            yield return $"Each sign test is against {comparison.Reference.Contender.Label}, on the repeats that both have.";
            yield return "Repeats share one dataset, so the test speaks of this dataset only:";
            yield return "it says whether the choice of partition could explain the difference.";
            if (Standings.Min(standing => standing.Errors.Length) < RepeatsForSignificance)
            {
                yield return $"With fewer than {RepeatsForSignificance} repeats, p cannot fall below 0.05.";
            }
        }
    }

    public IReadOnlyList<string[]> MediansByRule =>
    [
        ["median by rule", .. Rules.All.Select(rule => rule.Word())],
        .. Standings.Select(string[] (standing) =>
            [standing.Contender.Label, .. Rules.All.Select(rule => $"{Spread.Of(standing.Scores.Errors[rule]).Median:G5}")]),
    ];

    /// <summary>The groups that any fit selects, the most frequent first, with a frequency for each method.</summary>
    public IReadOnlyList<(string Name, double[] Frequencies)> Groups { get; } =
    [
        .. design.Groups
            .Select((group, index) =>
                (group.Name, Frequencies: comparison.Standings.Select(standing => standing.Scores.Frequencies[index]).ToArray()))
            .Where(group => group.Frequencies.Sum() > 0)
            .OrderByDescending(group => group.Frequencies.Sum()),
    ];

    private IReadOnlyList<Standing> Standings => comparison.Standings;

    public void Print(TextWriter output)
    {
        output.WriteLine(Protocol);
        ResultTable.PrintRows(output, Summary);
        output.WriteLine();
        SignTestLines.ToList().ForEach(output.WriteLine);
        ResultTable.PrintRows(output, MediansByRule);
        var groups = Groups.Take(MostPrintedGroups)
            .Select(string[] (group) => [ResultTable.Printable(group.Name), .. group.Frequencies.Select(share => $"{share:F3}")]);
        ResultTable.PrintRows(output, [["selection frequency", .. Standings.Select(standing => standing.Contender.Label)], .. groups]);
        if (Groups.Count > MostPrintedGroups)
        {
            output.WriteLine($"... and {Groups.Count - MostPrintedGroups:N0} more in compare_selection.csv");
        }
    }

    private string[] SummaryRow(Standing standing)
    {
        var (spread, test) = (Spread.Of(standing.Errors), comparison.Test(standing));
        return
        [
            standing.Contender.Label, StudyFiles.RuleOf(standing.Contender), $"{standing.Errors.Length:N0}", $"{spread.Median:G5}",
            $"{spread.Iqr:G3}", $"{standing.SecondsPerFold:F3}",
            test is var (wins, losses, _) ? $"{wins}:{losses}" : "", $"{test?.P:G3}",
        ];
    }
}
