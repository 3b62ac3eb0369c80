using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr cv</c>: picks λ by repeated cross-validation.</summary>
internal static class CvCommand
{
    public static readonly Setting<bool> SavePredictions =
        Setting.Switch("save-predictions", "Also write predictions.csv, with each row's held-out prediction in the first repeat.");

    /// <summary>The options that decide the results.</summary>
    public static IReadOnlyList<Setting> Statistical { get; } = [.. DataSettings.All, .. FoldSettings.All, .. MethodSettings.All];

    public static ToolCommand Create() => new(
        "cv",
        "Select groups by repeated cross-validation, and save the errors, the selection frequencies and a model.",
        JobCommand.With([.. Statistical, SavePredictions, EffectSettings.References]),
        JobCommand.InBatch(JobCommand.Out, settings => AnalysisCommand.RunAsync(
            "cv", settings, [.. Statistical, SavePredictions], Read(settings) with { PredictsEveryRow = settings.Get(SavePredictions) })))
    {
        Arguments = { DataSettings.Data },
        Check = settings => DataSettings.Check(settings, Read(settings).Fit.Prior),
        Examples =
        [
            "vgpencr cv examples/additive.csv --formula \"y ~ ns(., df=4)\" --repeats 10 --out results",
            "vgpencr cv visits.csv --formula \"y ~ vc(., t, df=8)\" --fold-by subject --nested --out results",
            "vgpencr cv --job job.toml --listen 127.0.0.1:7100 --slots 0 --min-workers 2",
        ],
    };

    public static AnalysisOptions Read(Settings settings) =>
        MethodSettings.Read(settings) with { Validation = FoldSettings.Read(settings), PredictsHeldOut = true };
}
