using System.Globalization;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>
/// The options by which a journal knows its job: their values in effect, however they were given. Users' journals
/// hold these words, so they never change, and an option that is added later must be absent at its default.
/// </summary>
internal static class JobOptions
{
    public static IReadOnlyDictionary<string, string> Of(Settings settings, AnalysisSetup setup) =>
        Of(setup.Options).Concat(OfData(settings, setup)).ToDictionary();

    /// <summary>Adds each method's options to the values.</summary>
    public static Dictionary<string, string> Of(IReadOnlyList<MethodSpec> specs, Dictionary<string, string> values)
    {
        values["methods"] = string.Join(',', specs.Select(spec => spec.Label));
        foreach (var spec in specs)
        {
            foreach (var (name, value) in Of(spec.Options).Where(entry => entry.Key != "method"))
            {
                values[$"{name} of {spec.Label}"] = value;
            }
        }

        return values;
    }

    /// <summary>A run that began with the full posterior or with single rows goes on so, whatever 'auto' would choose today.</summary>
    public static AnalysisOptions Continuing(this AnalysisOptions options, ResultFolder folder)
    {
        if (folder.BegunJob?.Options is not { } begun)
        {
            return options;
        }

        var isFull = options.Fit is { Posterior: PosteriorKind.Auto, HasBackground: false }
            && !begun.Keys.Any(name => name.StartsWith(MethodSettings.Posterior.Name, StringComparison.Ordinal));
        return options with
        {
            Fit = isFull ? options.Fit with { Posterior = PosteriorKind.Full } : options.Fit,
            Validation = options is { Fit.Family.FitsFromMoments: false, Validation.Partition: PartitionChoice.Auto }
                && begun.GetValueOrDefault("partition") == "rows"
                    ? options.Validation with { Partition = PartitionChoice.Rows }
                    : options.Validation,
        };
    }

    /// <summary>Those that shape the dataset.</summary>
    public static Dictionary<string, string> OfData(Settings settings, AnalysisSetup setup)
    {
        var values = new Dictionary<string, string>();
        if (setup.Options.Validation is not null)
        {
            values["partition"] = setup.Dataset.Storage == DatasetStorage.Blocks || setup.Options.SumsLikelihood ? "blocks" : "rows";
        }

        foreach (var setting in ((Setting[])[DataSettings.Formula, DataSettings.Weights, .. DataSettings.FoldColumns])
            .Where(settings.IsGiven))
        {
            values[setting.Name] = settings.TextOf(setting)!;
        }

        if (settings.Get(DataSettings.Missing) == MissingPolicy.Indicator)
        {
            values[DataSettings.Missing.Name] = "indicator";
        }

        if (settings.Get(DataSettings.Window) is { } window)
        {
            values[DataSettings.Window.Name] = window.ToString();
        }

        return values;
    }

    /// <summary>The options of the folds and the fits.</summary>
    private static Dictionary<string, string> Of(AnalysisOptions options)
    {
        var (fit, folds, isSampler) = (options.Fit, options.Validation, options.Fit.Method.Takes(UserOption.Sweeps));
        var values = new Dictionary<string, object?>
        {
            ["method"] = fit.Method.Name,
            ["family"] = fit.Family.WordUnlessDefault,
            ["ties"] = fit.Family.Ties == Ties.Efron ? null : fit.Family.Ties?.InLowerCase(),
            ["prior"] = fit.Prior == PriorKind.Horseshoe ? null : fit.Prior.InLowerCase(),
            ["posterior"] = fit.Posterior == PosteriorKind.Full ? null : fit.Posterior.InLowerCase(),
            ["lambdas"] = options.Lambdas,
            ["segments"] = options.Segments,
            ["lambda"] = options.Lambda,
            ["level"] = options.Level,
            ["tau"] = folds is { TunesTau: true } ? "cv" : fit.Cavi.Tau.Rule switch
            {
                TauRule.OverRows => "1/n",
                TauRule.Elbo => "elbo",
                _ => fit.Cavi.Tau.Value,
            },
            [fit.Cavi.RunsAllCycles ? "cycles" : "max-cycles"] = fit.Cavi.MaxCycles,
            ["tol"] = fit.Cavi.Tolerance,
            ["u-hat"] = fit.UHat == UHat.Mean ? "mean" : "moment",
            ["no-standardize"] = fit.Standardize ? null : "true",
            ["path-tol"] = fit.PathTolerance,
            ["folds"] = folds?.Folds,
            ["repeats"] = folds?.Repeats,
            ["seed"] = isSampler ? fit.Seed : folds?.Seed,
            ["sweeps"] = isSampler ? fit.Sweeps : null,
            ["rule"] = folds?.Rule.Word(),
            ["nested"] = folds is { IsNested: true } ? "true" : null,
            ["inner-folds"] = folds is { IsNested: true } ? folds.InnerFolds : null,
        };
        return values.Where(entry => entry.Value is not null)
            .ToDictionary(entry => entry.Key, entry => Convert.ToString(entry.Value, CultureInfo.InvariantCulture)!);
    }
}
