using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr residuals</c>: what a stored model leaves of each row's outcome.</summary>
internal static class ResidualsCommand
{
    public static ToolCommand Create() => new(
        "residuals", "Print the prediction and the residuals of each row that has an outcome, as CSV.",
        [.. NewRowSettings.WithOutcomes, NodeSettings.LogsJson], Run)
    {
        Arguments = { PredictCommand.Model, DataSettings.Data },
        Examples = ["vgpencr residuals results/model.json data.csv > residuals.csv"],
    };

    private static void Run(Settings settings)
    {
        NodeSettings.SetUpWarnings(settings);
        var model = ModelFile.Read(settings.RequirePath(PredictCommand.Model));
        var observed = NewRowSettings.Observe(model, settings.RequirePath(DataSettings.Data), settings, Terminal.Warn);
        using var output = Terminal.OpenOutput();
        var csv = new CsvOutput(output).Header("row", "link", "prediction", "response", "pearson", "deviance");
        foreach (var (row, residuals) in RowResiduals.Of(observed.Rows, observed.MeanWeight).Index())
        {
            var link = observed.Rows.Links[row];
            csv.Number(observed.TableRows[row] + 1).Number(link).Number(model.Family.InverseLink(link));
            csv.Number(residuals.Response).Number(residuals.Pearson).Number(residuals.Deviance).EndRow();
        }
    }
}
