using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A study's tables. Users script against these names and columns: add to them, but never change them.</summary>
internal static class StudyFiles
{
    public static IReadOnlyList<string> Names { get; } = ["study.csv", "study_summary.csv", "study_curves.csv"];

    public static void Write(IReadOnlyList<StudyCell> cells, ResultFolder folder)
    {
        if (cells.Any(cell => cell.Scores[0].Curves.Length > 0))
        {
            folder.Write("study_curves.csv", Curves(cells).Write);
        }

        folder.Write("study_summary.csv", Summary(cells).Write);
        folder.Write("study.csv", Replications(cells).Write);
    }

    /// <summary>The summary as text: its headings, and then a row for each method at each size.</summary>
    public static IReadOnlyList<string[]> Rows(IReadOnlyList<StudyCell> cells)
    {
        var measures = Measure.In(cells);
        string[] Row(StudyCell cell) =>
        [
            cell.Spec.Label, $"{cell.Size}", RuleOf(cell.Spec), $"{cell.Scores.Count}",
            .. measures.Select(measure => measure.Text(cell)),
        ];
        return [["method", "size", "rule", "replications", .. measures.Select(measure => measure.Name)], .. cells.Select(Row)];
    }

    /// <summary>Such as "additive design (cox, 300 rows)".</summary>
    public static string Subject(Study study)
    {
        string?[] changes =
            [study.Family.WordUnlessDefault, study.Rows is { } rows ? $"{rows:N0} rows" : null];
        return $"{study.Scenario} design" + (changes is [null, null] ? "" : $" ({string.Join(", ", changes.OfType<string>())})");
    }

    public static string RuleOf(MethodSpec spec) =>
        spec.Options.Fit.Method.Takes(UserOption.Rule) ? spec.Folds.Rule.Word() : "none";

    public static IEnumerable<Diagnostic> Warnings(IReadOnlyList<StudyCell> cells)
    {
        foreach (var scores in cells.SelectMany(cell => cell.Scores, (cell, score) => (cell, score))
            .GroupBy(entry => entry.cell.Spec.Label, entry => entry.score))
        {
            if (scores.Count(score => score.EffectiveSampleSize < FitWarnings.FewEffectiveDraws) is var poor and > 0)
            {
                yield return new(Code.ShortChain,
                    $"{scores.Key}: a chain's effective sample size is below {FitWarnings.FewEffectiveDraws} in {poor:N0} of "
                    + $"{Wording.Count(scores.Count(), "replication")}. Raise --sweeps.");
            }

            if (scores.Count(score => score.ReachedLimit) is var cut and > 0)
            {
                yield return new(Code.IterationLimit,
                    $"{scores.Key}: a fit reached its limit on iterations before it settled, in {cut:N0} of "
                    + $"{Wording.Count(scores.Count(), "replication")}.");
            }
        }
    }

    private static CsvTable<(StudyCell Cell, Score Score, int Index)> Replications(IReadOnlyList<StudyCell> cells) =>
        CsvTable.Of(cells.SelectMany(cell => cell.Scores.Select((score, index) => (Cell: cell, Score: score, Index: index))))
            .Text("method", row => row.Cell.Spec.Label)
            .Number("replication", row => row.Index + 1)
            .ForEach(Measure.All(cells), (table, measure) => table.Number(measure.Name, row => measure.Of(row.Score)))
            .Number("size", row => row.Cell.Size)
            .Number("true_positives", row => row.Score.Selection.TruePositives)
            .Number("false_positives", row => row.Score.Selection.FalsePositives)
            .Number("tau", row => row.Score.Tau)
            .Number("cycles", row => row.Score.Cycles)
            .Number("effective_sample_size", row => Math.Round(row.Score.EffectiveSampleSize, 1));

    private static CsvTable<StudyCell> Summary(IReadOnlyList<StudyCell> cells) => CsvTable.Of(cells)
        .Text("method", cell => cell.Spec.Label)
        .Number("size", cell => cell.Size)
        .Text("rule", cell => RuleOf(cell.Spec))
        .Number("replications", cell => cell.Scores.Count)
        .ForEach(Measure.All(cells), (table, measure) => table
            .Number(measure.Name, cell => measure.Over(cell).Mean)
            .Number(measure.Name + "_se", cell => measure.Over(cell).StandardError));

    private static CsvTable<(StudyCell Cell, CoefficientCurve Curve, int At)> Curves(IReadOnlyList<StudyCell> cells) =>
        CsvTable.Of(cells.SelectMany(cell => cell.Scores[0].Curves.SelectMany(
                curve => curve.Values.Select((_, at) => (Cell: cell, Curve: curve, At: at)))))
            .Text("method", row => row.Cell.Spec.Label)
            .Number("size", row => row.Cell.Size)
            .Text("covariate", row => $"x{row.Curve.Covariate}")
            .Number("t", row => CoefficientCurve.Times[row.At])
            .Number("truth", row => row.Curve.Truth[row.At])
            .Number("estimate", row => row.Curve.Values[row.At]);
}
