using System.Globalization;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Shared.CommandLine;
using Estimator = VgpencrCluster.Core.Estimation.Methods.Method;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of the estimator and its path.</summary>
internal static class MethodSettings
{
    private const string TauByValidation = "cv";
    private const int MostSweeps = 10_000_000;
    private const int MostLambdas = 10_000;

    private static readonly AnalysisOptions Defaults = new();

    public static readonly Setting<string> Method =
        Setting.Choice("method", "The estimator.", [.. Estimator.All.Select(method => (method.Name, method.Name))]);

    public static readonly Setting<long> Seed = Setting.Custom(
        "seed", "N", $"Decides all that is random: partitions, and a sampler's draws. [default: {Defaults.Fit.Seed}]",
        text => long.TryParse(text, CultureInfo.InvariantCulture, out var seed) ? seed : throw new FormatException("a whole number"),
        Defaults.Fit.Seed);

    public static readonly Setting<int> Sweeps = Setting.Count(
        "sweeps", "The Gibbs sweeps of pencrdl and bglss; the first half is burn-in.", Defaults.Fit.Sweeps, least: 20, MostSweeps);

    public static readonly Setting<int> Lambdas =
        Setting.Count("lambdas", "The number of lambda values on the path.", Defaults.Lambdas, least: 2, MostLambdas);

    public static readonly Setting<int?> Segments = Setting.OptionalCount(
        "segments", "Cut each path into this many work units. [default: 4 where fits are few and large, else 1]", least: 1);

    public static readonly Setting<PosteriorKind> Posterior = Setting.Choice(
        "posterior", "Fit the posterior on all groups, or on a working set that screening finds; auto screens large designs.",
        ("auto", PosteriorKind.Auto), ("full", PosteriorKind.Full), ("screened", PosteriorKind.Screened));

    public static readonly Setting<PriorKind> Prior = Setting.Choice(
        "prior",
        "The paper's prior, for few groups that matter; one that learns its scale; or the paper's over a ridge, for many small effects.",
        ("horseshoe", PriorKind.Horseshoe), ("adaptive", PriorKind.Adaptive), ("hybrid", PriorKind.Hybrid));

    public static readonly Setting<Ties> TiesChoice =
        Setting.Choice("ties", "How a Cox model treats events at one time.", ("efron", Ties.Efron), ("breslow", Ties.Breslow));

    public static readonly Setting<Tau> Tau = Setting.Custom(
        "tau", "X|elbo|cv", "The prior's global scale: a number, or tuned by the ELBO or by cross-validation. [default: 1/n]",
        ParseTau, Defaults.Fit.Cavi.Tau);

    private static readonly Setting<double> Tolerance =
        Setting.Positive("tol", "Stop CAVI when the ELBO changes by less than this share.", Defaults.Fit.Cavi.Tolerance);

    private static readonly Setting<int> MaxCycles =
        Setting.Count("max-cycles", "Stop CAVI, with a warning, after this many cycles.", Defaults.Fit.Cavi.MaxCycles, least: 2);

    public static readonly Setting<int?> Cycles = Setting.OptionalCount("cycles", "Run exactly this many CAVI cycles.", least: 2);

    public static readonly Setting<UHat> UHatChoice = Setting.Choice(
        "u-hat", "Weight a group by its posterior second moment, or by its posterior mean.", ("moment", UHat.Moment), ("mean", UHat.Mean));

    private static readonly Setting<bool> NoStandardize = Setting.Switch("no-standardize", "Centre the columns, but do not scale them.");

    private static readonly Setting<double> PathTolerance =
        Setting.Positive("path-tol", "The largest KKT violation on the path.", Defaults.Fit.PathTolerance);

    public static IReadOnlyList<Setting> All { get; } =
    [
        TiesChoice, Method, Prior, Posterior, Lambdas, Segments, Tau, Tolerance, MaxCycles, Cycles, UHatChoice, NoStandardize,
        PathTolerance, Sweeps, Seed,
    ];

    /// <summary>The options that only some methods take.</summary>
    public static IReadOnlyDictionary<Setting, UserOption> Needs { get; } =
        All.Except([TiesChoice, Method, Seed]).ToDictionary(setting => setting, setting => setting.ToUserOption());

    public static bool TunesTau(Settings settings) => TunesTau(settings.TextOf(Tau));

    public static bool TunesTau(string? tau) => TauByValidation.Equals(tau, StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses an option that none of these methods has a use for.</summary>
    public static void RequireUse(Sentence option, UserOption needed, IReadOnlyCollection<Estimator> methods)
    {
        if (!methods.Any(method => method.Takes(needed)))
        {
            var users = Estimator.All.Where(method => method.Takes(needed)).Select(method => method.Name);
            throw new InputException(
                $"{option} does not apply to {string.Join(" or ", methods.Select(method => method.Name).Distinct())}, "
                + $"only to {string.Join(", ", users)}. Leave it out.");
        }
    }

    public static AnalysisOptions Read(Settings settings) => Read(settings, [Estimator.Named(settings.Get(Method))]);

    /// <summary>The options as the first of these methods takes them. Each that was given must apply to one of them.</summary>
    public static AnalysisOptions Read(Settings settings, IReadOnlyList<Estimator> methods)
    {
        foreach (var (setting, needed) in Needs.Where(entry => settings.IsGiven(entry.Key)))
        {
            RequireUse($"{setting}", needed, methods);
        }

        if (settings.IsGiven(TiesChoice) && settings.Get(DataSettings.Family).Ties is null)
        {
            throw new InputException($"{TiesChoice} applies only to {new Flag("family", "cox")}. Leave it out.");
        }

        settings.RefuseTogether(Cycles, MaxCycles);
        settings.RefuseTogether(Cycles, Tolerance);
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
                Method = methods[0],
                Family = DataSettings.FamilyOf(settings, settings.Get(TiesChoice)),
                Prior = settings.Get(Prior),
                Posterior = settings.Get(Posterior),
                Sweeps = settings.Get(Sweeps),
                Seed = settings.Get(Seed),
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
