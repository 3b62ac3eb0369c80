using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr coef</c>: the coefficients of a stored model, or of another from its path.</summary>
internal static class CoefCommand
{
    public static ToolCommand Create() => new(
        "coef", "Print a model's coefficients as CSV, also for another rule or lambda.", [.. ModelSettings.All, NodeSettings.LogsJson], Run)
    {
        Arguments = { PredictCommand.Model },
        Examples = ["vgpencr coef results/model.json --rule min", "vgpencr coef results/path_models.json --lambda 0.5"],
    };

    private static void Run(Settings settings)
    {
        NodeSettings.SetUpWarnings(settings);
        var model = ModelSettings.Read(settings, settings.RequirePath(PredictCommand.Model));
        using var output = Console.OpenStandardOutput();
        ResultFiles.WriteCoefficients(model, output);
    }
}
