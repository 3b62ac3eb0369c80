using System.Text;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Each row's held-out prediction.</summary>
internal static class PredictionsFile
{
    public const string Name = "predictions.csv";

    private const string Header = "row,fold,observed,prediction";

    /// <summary>Users give this name to the output of <c>predict</c> too, and such a file must never be replaced or cleared.</summary>
    public static bool IsForeignIn(string folder)
    {
        try
        {
            using var file = File.OpenRead(Path.Combine(folder, Name));
            var start = new byte[Header.Length];
            return Encoding.ASCII.GetString(start, 0, file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)) != Header;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Path.Exists(Path.Combine(folder, Name));
        }
    }

    public static void Write(JobResults results, HeldOutPredictions heldOut, Stream stream)
    {
        var table = CsvTable.Of(Enumerable.Range(0, heldOut.Rows.Length))
            .Number("row", at => results.FileRow(heldOut.Rows[at]))
            .Number("fold", at => heldOut.Folds[at])
            .Number("observed", at => heldOut.Outcomes.Response[at])
            .Number("prediction", at => results.Family.InverseLink(heldOut.Links[at]));
        (results.Family == ResponseFamily.Cox ? table.Number("status", at => heldOut.Outcomes.Events[at] ? 1 : 0) : table).Write(stream);
    }
}
