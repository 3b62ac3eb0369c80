using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Each row's held-out prediction.</summary>
internal static class PredictionsFile
{
    /// <summary>Users give this name to the output of <c>predict</c> too.</summary>
    public static GuardedFile File { get; } = new("predictions.csv", "row,fold,observed,prediction");

    public static void Write(JobResults results, HeldOutPredictions heldOut, Stream stream)
    {
        var table = CsvTable.Of(Enumerable.Range(0, heldOut.Rows.Length))
            .Number("row", at => results.FileRow(heldOut.Rows[at]))
            .Number("fold", at => heldOut.Folds[at])
            .Number("observed", at => heldOut.Outcomes.Response[at])
            .Number("prediction", at => results.Family.InverseLink(heldOut.Links[at]));
        table = heldOut.Outcomes.Events is [_, ..] events ? table.Number("status", at => events[at] ? 1 : 0) : table;
        table = heldOut.Outcomes.Trials is [_, ..] trials ? table.Number("trials", at => trials[at]) : table;
        (heldOut.Outcomes.Starts is [_, ..] starts ? table.Number("start", at => starts[at]) : table).Write(stream);
    }
}
