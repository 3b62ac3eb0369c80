using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Studies;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A study's tables. Users script against these names and columns: add to them, but never change them.</summary>
internal static class StudyFiles
{
    public static void Write(IReadOnlyList<StudyCell> cells, ResultFolder folder)
    {
        if (cells.Any(cell => cell.Scores[0].Curves.Length > 0))
        {
            folder.WriteCsv("study_curves.csv", csv => WriteCurves(csv, cells));
        }

        folder.WriteCsv("study_summary.csv", csv => WriteSummary(csv, cells));
        folder.WriteCsv("study.csv", csv => WriteReplications(csv, cells));
    }

    /// <summary>The summary as text: its headings, and then a row for each method at each size.</summary>
    public static IReadOnlyList<string[]> Rows(IReadOnlyList<StudyCell> cells)
    {
        var measures = Measure.In(cells);
        string[] Row(StudyCell cell) =>
        [
            cell.Contender.Label, $"{cell.Size}", RuleOf(cell.Contender), $"{cell.Scores.Count}",
            .. measures.Select(measure => measure.Text(cell)),
        ];
        return [["method", "size", "rule", "replications", .. measures.Select(measure => measure.Name)], .. cells.Select(Row)];
    }

    public static string RuleOf(Contender contender) =>
        contender.Options.Fit.Method.Has(Traits.Lambda) ? contender.Folds.Rule.Word() : "none";

    public static IEnumerable<string> Warnings(IReadOnlyList<StudyCell> cells)
    {
        foreach (var scores in cells.SelectMany(cell => cell.Scores, (cell, score) => (cell, score))
            .GroupBy(entry => entry.cell.Contender.Label, entry => entry.score))
        {
            if (scores.Count(score => score.EffectiveSampleSize < Diagnostics.FewEffectiveDraws) is var poor and > 0)
            {
                yield return $"{scores.Key}: a chain's effective sample size is below {Diagnostics.FewEffectiveDraws} in {poor:N0} of "
                    + $"{Wording.Count(scores.Count(), "replication")}. Raise --sweeps.";
            }

            if (scores.Count(score => score.ReachedLimit) is var cut and > 0)
            {
                yield return $"{scores.Key}: a fit reached its limit on iterations before it settled, in {cut:N0} of "
                    + $"{Wording.Count(scores.Count(), "replication")}.";
            }
        }
    }

    private static void WriteReplications(CsvOutput csv, IReadOnlyList<StudyCell> cells)
    {
        csv.Header(
        [
            "method", "replication", .. Measure.All.Select(measure => measure.Name),
            "size", "true_positives", "false_positives", "tau", "cycles", "effective_sample_size",
        ]);
        foreach (var cell in cells)
        {
            foreach (var (index, score) in cell.Scores.Index())
            {
                csv.Text(cell.Contender.Label).Number(index + 1);
                foreach (var measure in Measure.All)
                {
                    csv.Number(measure.Of(score));
                }

                csv.Number(cell.Size).Number(score.Selection.TruePositives).Number(score.Selection.FalsePositives)
                    .Number(score.Tau).Number(score.Cycles).Number(Math.Round(score.EffectiveSampleSize, 1)).EndRow();
            }
        }
    }

    private static void WriteSummary(CsvOutput csv, IReadOnlyList<StudyCell> cells)
    {
        var estimates = Measure.All.SelectMany(measure => new[] { measure.Name, measure.Name + "_se" });
        csv.Header(["method", "size", "rule", "replications", .. estimates]);
        foreach (var cell in cells)
        {
            csv.Text(cell.Contender.Label).Number(cell.Size).Text(RuleOf(cell.Contender)).Number(cell.Scores.Count);
            foreach (var (mean, error) in Measure.All.Select(measure => measure.Over(cell)))
            {
                csv.Number(mean).Number(error);
            }

            csv.EndRow();
        }
    }

    private static void WriteCurves(CsvOutput csv, IReadOnlyList<StudyCell> cells)
    {
        csv.Header("method", "size", "covariate", "t", "truth", "estimate");
        foreach (var (cell, curve) in cells.SelectMany(cell => cell.Scores[0].Curves, (cell, curve) => (cell, curve)))
        {
            foreach (var (time, truth, estimate) in CoefficientCurve.Times.Zip(curve.Truth, curve.Values))
            {
                csv.Text(cell.Contender.Label).Number(cell.Size).Text($"x{curve.Covariate}")
                    .Number(time).Number(truth).Number(estimate).EndRow();
            }
        }
    }
}
