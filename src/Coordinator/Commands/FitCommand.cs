using System.Globalization;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr fit</c>: the path on all rows, with no cross-validation.</summary>
internal static class FitCommand
{
    private static readonly Setting<double?> Lambda =
        Setting.Custom<double?>("lambda", "X", "Save the model at this lambda.", text => Setting.ParsePositive(text), null);

    private static readonly Setting<double?> Level =
        Setting.Custom<double?>(
            "level", "P", "Save the sparsest model inside the credible region of this level, such as 0.95.", ParseLevel, null);

    /// <summary>The fold columns are only left out of ".", so that a formula means the same here as in <c>cv</c>.</summary>
    private static readonly IReadOnlyList<Setting> Statistical =
        [.. DataSettings.All, Lambda, Level, .. MethodSettings.All, .. DataSettings.FoldColumns];

    public static ToolCommand Create() => new(
        "fit",
        "Fit the path on all rows. --lambda or --level picks a model from it.",
        JobCommand.With([.. Statistical, EffectSettings.References]),
        JobCommand.InBatch(JobCommand.Out, settings => AnalysisCommand.RunAsync("fit", settings, Statistical, Read(settings))))
    {
        Arguments = { DataSettings.Data },
        Check = settings => DataSettings.Check(settings, Read(settings).Fit.Prior),
        Examples =
        [
            "vgpencr fit examples/additive.csv --formula \"y ~ ns(., df=4)\" --lambda 0.5 --out results",
            "vgpencr fit examples/additive.csv --formula \"y ~ ns(., df=4)\" --level 0.95 --out results",
        ],
    };

    private static AnalysisOptions Read(Settings settings)
    {
        settings.RefuseTogether(Lambda, Level);
        var options = MethodSettings.TunesTau(settings)
            ? throw new InputException(
                $"{MethodSettings.Tau} {"cv"} needs 'vgpencr cv'. For 'fit', give the tau from that run's summary.json.")
            : MethodSettings.Read(settings) with { Lambda = settings.Get(Lambda), Level = settings.Get(Level) };
        if (options.Lambda is not null || options.Level is not null)
        {
            var given = options.Level is null ? Lambda : Level;
            MethodSettings.RequireUse($"{given}", given.ToUserOption(), [options.Fit.Method]);
        }

        return options;
    }

    public static double? ParseLevel(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var level) && level is > 0 and < 1
            ? level
            : throw new FormatException("a probability above 0 and below 1, such as 0.95");
}
