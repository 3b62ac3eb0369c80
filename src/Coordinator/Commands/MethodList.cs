using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>Reads --methods, in which each method may carry options of its own: "vgpencr,pencrdl:repeats=2:sweeps=1000".</summary>
internal static class MethodList
{
    /// <summary>The options that either command lets a method have to itself.</summary>
    private static readonly MethodOption[] Common =
    [
        MethodOption.Of(FoldSettings.Rule, (spec, rule) => spec.With(spec.Folds with { Rule = rule!.Value })),
        MethodOption.Of(MethodSettings.Lambdas, (spec, count) =>
            spec with { Options = spec.Options with { Lambdas = count } }),
        OfFit(MethodSettings.Sweeps, (fit, sweeps) => fit with { Sweeps = sweeps }),
        OfFit(MethodSettings.Posterior, (fit, posterior) => fit with { Posterior = posterior }),
        OfFit(MethodSettings.Prior, (fit, prior) => fit with { Prior = prior }),
        OfFit(MethodSettings.UHatChoice, (fit, uHat) => fit with { UHat = uHat }),
        OfFit(MethodSettings.Cycles, (fit, cycles) =>
            fit with { Cavi = fit.Cavi with { MaxCycles = cycles!.Value, RunsAllCycles = true } }),
        new(MethodSettings.Tau, (spec, text) =>
            OfFit(MethodSettings.Tau, (fit, tau) => fit with { Cavi = fit.Cavi with { Tau = tau } })
                .Apply(spec.With(spec.Folds with { TunesTau = MethodSettings.TunesTau(text) }), text)),
    ];

    public static string[] Labels(string list) => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);

    public static Method MethodOf(string label) => label.Split(':')[0] is var name && Method.All.Any(method => method.Name == name)
        ? Method.Named(name)
        : throw new InputException(
            $"--methods: there is no method '{name}'. Choose from {string.Join(", ", Method.All.Select(method => method.Name))}.");

    /// <param name="settings">What holds for every method that it applies to.</param>
    /// <param name="labels">The methods, each with its own options.</param>
    /// <param name="folds">The command's cross-validation.</param>
    /// <param name="replications">In a study, the datasets for a method that names no number.</param>
    /// <param name="more">The command's other options that a method may have to itself.</param>
    public static IReadOnlyList<MethodSpec> Read(
        Settings settings, IReadOnlyList<string> labels, FoldOptions folds, int replications, params MethodOption[] more)
    {
        if (labels.CountBy(label => label).FirstOrDefault(entry => entry.Value > 1).Key is { } twice)
        {
            throw new InputException($"--methods names {twice} twice.");
        }

        if (labels.Count > ComparisonJob.MostParts)
        {
            throw new InputException($"--methods comes to {labels.Count} methods, and the limit is {ComparisonJob.MostParts}.");
        }

        var shared = MethodSettings.Read(settings, [.. labels.Select(MethodOf)]);
        MethodSpec ReadOne(string label)
        {
            var method = MethodOf(label);
            var fit = shared.Fit with { Method = method, Prior = method.Takes(UserOption.Prior) ? shared.Fit.Prior : default };
            var spec = new MethodSpec(label, shared with { Fit = fit }, replications).With(folds with
            {
                Rule = settings.Get(FoldSettings.Rule) ?? method.DefaultRule,
                TunesTau = folds.TunesTau && method.Takes(UserOption.Tau),
            });
            return label.Split(':').Skip(1).Aggregate(spec, (before, option) => Apply(before, option, [.. more, .. Common]));
        }

        return [.. labels.Select(ReadOne)];
    }

    /// <summary>Of options that are accepted, and change nothing.</summary>
    public static List<Diagnostic> Warnings(Settings settings, IReadOnlyList<MethodSpec> specs) =>
    [
        .. FoldSettings.IdleRuleWarnings(settings, [.. specs.Select(spec => spec.Options.Fit.Method)]),
        .. specs.Where(spec => spec.Label.Contains(":rule=", StringComparison.Ordinal)).SelectMany(
            spec => FoldSettings.IdleRuleWarnings($"--methods: rule in {spec.Label}", [spec.Options.Fit.Method])),
    ];

    private static MethodSpec Apply(MethodSpec spec, string option, MethodOption[] known)
    {
        if (option.Split('=') is not [var name, var text] || known.FirstOrDefault(own => own.Setting.Name == name) is not { } found)
        {
            throw new InputException(
                $"--methods: '{option}' in {spec.Label} must be OPTION=VALUE, "
                + $"where OPTION is one of {string.Join(", ", known.Select(own => own.Setting.Name))}.");
        }

        if (MethodSettings.Needs.TryGetValue(found.Setting, out var needed))
        {
            MethodSettings.RequireUse($"--methods: {name}", needed, [spec.Options.Fit.Method]);
        }

        try
        {
            return found.Apply(spec, text);
        }
        catch (FormatException expected)
        {
            throw new InputException($"--methods: {name} in {spec.Label} must be {expected.Message}, not '{text}'.", expected);
        }
    }

    private static MethodOption OfFit<T>(Setting<T> setting, Func<FitOptions, T, FitOptions> change) => MethodOption.Of(
        setting, (spec, value) => spec with { Options = spec.Options with { Fit = change(spec.Options.Fit, value) } });
}

/// <summary>An option that one method in --methods can have to itself. It is spelt and parsed as its flag is.</summary>
internal sealed record MethodOption(Setting Setting, Func<MethodSpec, string, MethodSpec> Apply)
{
    public static MethodOption Of<T>(Setting<T> setting, Func<MethodSpec, T, MethodSpec> change) =>
        new(setting, (spec, text) => change(spec, setting.Parse(text)));
}
