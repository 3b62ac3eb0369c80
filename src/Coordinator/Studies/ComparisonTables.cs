using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison as people read it, on the terminal and on its page. A table's first row is its headings.</summary>
internal sealed class ComparisonTables(Comparison comparison, Design design)
{
    private const int MostPrintedGroups = 15;

    /// <summary>Winning all of fewer repeats than this still leaves p above 0.05.</summary>
    private const int RepeatsForSignificance = 6;

    public string Protocol => $"{comparison.Reference.Spec.Folds.Folds:N0}-fold cross-validation on the same partitions, "
        + (comparison.Reference.Spec.Folds.IsNested ? "with lambda tuned inside each fold" : "not nested, which flatters tuning");

    public string ErrorName => comparison.Reference.Spec.Options.Fit.Family.Words.Error;

    public string ErrorLine => $"The error is the held-out {ErrorName}"
        + (design.Event is { } label ? $"; the event is {Wording.Quote(label)}." : ".");

    public IReadOnlyList<string[]> Summary =>
        [["method", "rule", "repeats", "median", "iqr", "seconds per fold", "won:lost", "sign test p"], .. Methods.Select(SummaryRow)];

    public IEnumerable<string> SignTestLines
    {
        get
        {
            yield return $"Each sign test is against {comparison.Reference.Spec.Label}, on the repeats that both have.";
            yield return "Repeats share one dataset, so the test speaks of this dataset only:";
            yield return "it says whether the choice of partition could explain the difference.";
            if (Methods.Min(method => method.Errors.Length) < RepeatsForSignificance)
            {
                yield return $"With fewer than {RepeatsForSignificance} repeats, p cannot fall below 0.05.";
            }
        }
    }

    public IReadOnlyList<string[]> MediansByRule =>
    [
        ["median by rule", .. Rules.All.Select(rule => rule.Word())],
        .. Methods.Select(string[] (method) =>
            [method.Spec.Label, .. Rules.All.Select(rule => $"{Spread.Of(method.Scores.Errors[rule]).Median:G5}")]),
    ];

    /// <summary>The groups that any fit selects, the most frequent first, with a frequency for each method.</summary>
    public IReadOnlyList<(string Name, double[] Frequencies)> Groups { get; } =
    [
        .. design.Groups
            .Select((group, index) =>
                (group.Name, Frequencies: comparison.Methods.Select(method => method.Scores.Frequencies[index]).ToArray()))
            .Where(group => group.Frequencies.Sum() > 0)
            .OrderByDescending(group => group.Frequencies.Sum()),
    ];

    private IReadOnlyList<MethodScores> Methods => comparison.Methods;

    public void Print(TextWriter output)
    {
        output.WriteLine(Protocol);
        output.WriteLine(ErrorLine);
        output.WriteTable(Summary);
        output.WriteLine();
        SignTestLines.ToList().ForEach(output.WriteLine);
        output.WriteTable(MediansByRule);
        var groups = Groups.Take(MostPrintedGroups)
            .Select(string[] (group) => [group.Name, .. group.Frequencies.Select(share => $"{share:F3}")]);
        output.WriteTable([["selection frequency", .. Methods.Select(method => method.Spec.Label)], .. groups]);
        if (Groups.Count > MostPrintedGroups)
        {
            output.WriteLine($"... and {Groups.Count - MostPrintedGroups:N0} more in compare_selection.csv");
        }
    }

    private string[] SummaryRow(MethodScores method)
    {
        var (spread, test) = (Spread.Of(method.Errors), comparison.Test(method));
        return
        [
            method.Spec.Label, StudyFiles.RuleOf(method.Spec), $"{method.Errors.Length:N0}", $"{spread.Median:G5}",
            $"{spread.Iqr:G3}", $"{method.SecondsPerFold:F3}",
            test is var (wins, losses, _) ? $"{wins}:{losses}" : "", $"{test?.P:G3}",
        ];
    }
}
