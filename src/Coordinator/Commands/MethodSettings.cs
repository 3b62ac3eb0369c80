using System.Globalization;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Core.Work;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of the estimator and its path.</summary>
internal static class MethodSettings
{
    private const string TauByValidation = "cv";
    private const int MostLambdas = 10_000;

    private static readonly AnalysisOptions Defaults = new();

    public static readonly Setting<string> Method = Setting.Choice("method", "The estimator.", ("vgpencr", "vgpencr"));

    private static readonly Setting<int> Lambdas =
        Setting.Count("lambdas", "The number of lambda values on the path.", Defaults.Lambdas, least: 2, MostLambdas);

    private static readonly Setting<int?> Segments = Setting.OptionalCount(
        "segments", "Cut each path into this many work units. [default: 4 where fits are few and large, else 1]", least: 1);

    private static readonly Setting<Tau> Tau = Setting.Custom(
        "tau", "X|elbo|cv", "The prior's global scale: a number, or tuned by the ELBO or by cross-validation. [default: 1/n]",
        ParseTau, Defaults.Fit.Cavi.Tau);

    private static readonly Setting<double> Tolerance =
        Setting.Positive("tol", "Stop CAVI when the ELBO changes by less than this share.", Defaults.Fit.Cavi.Tolerance);

    private static readonly Setting<int> MaxCycles =
        Setting.Count("max-cycles", "Stop CAVI, with a warning, after this many cycles.", Defaults.Fit.Cavi.MaxCycles, least: 2);

    private static readonly Setting<int?> Cycles = Setting.OptionalCount("cycles", "Run exactly this many CAVI cycles.", least: 2);

    private static readonly Setting<UHat> UHatChoice = Setting.Choice(
        "u-hat", "Weight a group by its posterior second moment, or by its posterior mean.", ("moment", UHat.Moment), ("mean", UHat.Mean));

    private static readonly Setting<bool> NoStandardize = Setting.Switch("no-standardize", "Centre the columns, but do not scale them.");

    private static readonly Setting<double> PathTolerance =
        Setting.Positive("path-tol", "The largest KKT violation on the path.", Defaults.Fit.PathTolerance);

    public static IReadOnlyList<Setting> All { get; } =
        [Method, Lambdas, Segments, Tau, Tolerance, MaxCycles, Cycles, UHatChoice, NoStandardize, PathTolerance];

    public static bool TunesTau(Settings settings) => TauByValidation.Equals(settings.TextOf(Tau), StringComparison.OrdinalIgnoreCase);

    public static AnalysisOptions Read(Settings settings)
    {
        settings.RefuseTogether(Cycles, MaxCycles);
        settings.RefuseTogether(Cycles, Tolerance);
        _ = settings.Get(Method);
        var cavi = new CaviOptions
        {
            Tau = settings.Get(Tau),
            Tolerance = settings.Get(Tolerance),
            MaxCycles = settings.Get(Cycles) ?? settings.Get(MaxCycles),
            RunsAllCycles = settings.IsGiven(Cycles),
        };
        return new AnalysisOptions
        {
            Lambdas = settings.Get(Lambdas),
            Segments = settings.Get(Segments),
            Fit = new FitOptions
            {
                Cavi = cavi,
                UHat = settings.Get(UHatChoice),
                Standardize = !settings.Get(NoStandardize),
                PathTolerance = settings.Get(PathTolerance),
            },
        };
    }

    private static Tau ParseTau(string text) => text.ToLowerInvariant() switch
    {
        "1/n" or TauByValidation => Defaults.Fit.Cavi.Tau,
        "elbo" => Defaults.Fit.Cavi.Tau with { Rule = TauRule.Elbo },
        _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value is >= 1e-30 and <= 1e30 =>
            new Tau(TauRule.Fixed, value),
        _ => throw new FormatException("a number from 1e-30 to 1e30, 1/n, elbo or cv"),
    };
}
