using System.CommandLine;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core.Models;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr predict</c>: a stored model's predictions for new rows.</summary>
internal static class PredictCommand
{
    private static readonly Argument<string?> Model = new("MODEL")
    {
        Description = "The model.json that cv or fit wrote.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static ToolCommand Create() => new(
        "predict", "Print a prediction for each row as CSV; NA where a predictor is missing.", TableSettings.All, Run)
    {
        Arguments = { Model, DataSettings.Data },
        Examples = ["vgpencr predict results/model.json new.csv > predictions.csv"],
    };

    private static void Run(Settings settings)
    {
        var (model, data) = (settings.RequirePath(Model), settings.RequirePath(DataSettings.Data));
        var predictions = Prediction.Compute(
            ModelFile.Read(model), data, TableSettings.Read(settings), Terminal.Warn);
        using var output = Terminal.OpenOutput();
        var csv = new CsvOutput(output).Header("prediction");
        foreach (var prediction in predictions)
        {
            csv.Number(prediction).EndRow();
        }
    }
}
