using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core;

/// <summary>Grouped variable selection by VGPenCR, on this process's threads. Calls block, and several may run at once.</summary>
public static class Vgpencr
{
    /// <summary>Fits the path on all rows.</summary>
    /// <param name="data">The design, the response and the groups.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Hears the share of the work that is done, up to 1, from the calling thread.</param>
    /// <param name="cancellationToken">Stops the work within a cycle of CAVI or a sweep of the path.</param>
    /// <exception cref="ArgumentException">The options contradict each other or the data's shape.</exception>
    /// <exception cref="InputException">The data cannot be fitted so, as with a constant response or more folds than rows.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static FitResult Fit(
        GroupedData data, VgpencrOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new VgpencrOptions();
        Arguments.Require(
            options.Lambda is null || options.CredibleLevel is null, "Set Lambda or CredibleLevel, not both.", nameof(options));
        return Run(data, null, options, null, progress, cancellationToken).Fit;
    }

    /// <summary>Picks λ by cross-validation, and measures the error and how often each group is selected.</summary>
    /// <inheritdoc cref="Fit"/>
    public static CrossValidationResult CrossValidate(
        GroupedData data, CrossValidationOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new CrossValidationOptions();
        var scheme = options.Folds;
        RequireFolds(data, options.Estimator, scheme, nameof(options.Folds), nameof(options));
        var folds = new FoldOptions
        {
            Kind = scheme.Kind,
            Folds = scheme.Count,
            Repeats = options.Repeats,
            Seed = options.Seed,
            Rule = options.Rule,
            Partition = options.ForceRowPartition ? PartitionChoice.Rows : PartitionChoice.Auto,
        };
        folds = options.InnerFolds is { } inner ? folds with { IsNested = true, InnerFolds = inner } : folds;
        var (analysis, fit) = Run(data, scheme.Labels, options.Estimator, folds, progress, cancellationToken);
        return new CrossValidationResult(analysis.Validation!, fit, data);
    }

    /// <summary>Tests the groups by repeated sample splitting, and gives intervals for those that are kept or significant.</summary>
    /// <inheritdoc cref="Fit"/>
    public static InferenceResult Infer(
        GroupedData data, InferenceOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new InferenceOptions();
        RequireFolds(data, options.Estimator, options.Halves, nameof(options.Halves), nameof(options));
        var halving = InferenceSetup.Halving(
            Translate(data, options.Estimator, null), options.Halves.Kind, options.Repeats, options.Seed);
        return WithRows(data, options.Halves.Labels, options.Estimator, (rows, warnings, threads) =>
        {
            InferenceSetup.RefuseTooSmall(rows, halving, rows.Names.Source);
            using var setup = new InferenceSetup(
                AnalysisSetup.Prepare(rows, halving, rows.Names, warnings.Add, threads, cancellationToken), options.Level)
            {
                WantsSets = options.FindsSets,
            };
            var findings = setup.Run(threads, share => progress?.Report(share), cancellationToken);
            return new InferenceResult(findings, data, warnings.Concat(findings.Warnings));
        });
    }

    /// <summary>Judges a model on new rows: its error, its AUC or C, and its calibration.</summary>
    /// <param name="model">For Cox, a result's Model, which has the baseline hazard.</param>
    /// <param name="data">The new rows with their outcomes, weights and offsets, and the model's columns in its order.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="ArgumentException">The data or the options do not suit the model.</exception>
    /// <exception cref="InputException">The outcomes cannot judge a model, as where none is an event.</exception>
    public static Assessment Assess(LinearModel model, GroupedData data, AssessmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        options ??= new AssessmentOptions();
        var (baseline, times) = (model.WholeBaseline, options.Times.Distinct().ToArray());
        Arguments.Require(
            baseline is not null || !model.Response.HasBaselineHazard, "This point of the path has no baseline hazard.", nameof(model));
        Arguments.Require(
            data.Strata is not null == (model.Response.IsConditional || baseline?.Strata is not null),
            "The data needs Strata if the model was fitted with them, and only then.", nameof(data));
        Arguments.Require(baseline is not null || times is [], "Only a Cox model takes Times.", nameof(options));
        var clusters = options.Clusters is { } labels ? Arguments.Copy(labels, data.Rows.Length, "rows", nameof(options.Clusters)) : null;
        return WithRows(data, null, new VgpencrOptions { Family = model.Family }, (observations, warnings, _) =>
        {
            double[] links = [.. data.Rows.Select((x, row) => model.Link(x) + (data.Offsets?[row] ?? 0))];
            var rows = new NewRows(model.Response, Outcomes.Of(observations), links)
            {
                Clusters = clusters,
                BaselineOf = baseline is null ? null : row => model.BaselineIn(data.Strata?[row]),
            };
            warnings.AddRange(baseline?.BeyondFollowUp(times, nameof(options.Times)) is { } late ? [late] : []);
            if (baseline is not null && rows.All.Count(row => rows.BaselineOf!(row) is null) is > 0 and var count)
            {
                warnings.Add(new(Code.NoPrediction, $"The model has no baseline hazard for the strata of {Wording.Count(count, "row")}, "
                    + $"so those count neither for the calibration's intercept nor for survival."));
            }

            var survival = SurvivalCalibration.Of(rows, times, options.Level, warnings.Add);
            return new Assessment(Performance.Of(rows, options.Level, warnings.Add), survival, warnings);
        });
    }

    private static void RequireFolds(GroupedData data, VgpencrOptions estimator, FoldScheme scheme, string property, string name)
    {
        var (rows, labels) = (data.Rows.Length, scheme.Labels?.Length);
        Arguments.Require(
            estimator is { Lambda: null, CredibleLevel: null },
            "Cross-validation picks lambda itself: leave out Lambda and CredibleLevel.",
            name);
        Arguments.Require((labels ?? rows) == rows, $"{property} has {labels} labels, but x has {rows} rows.", name);
    }

    private static (Analysis Analysis, FitResult Fit) Run(
        GroupedData data, int[]? foldLabels, VgpencrOptions options, FoldOptions? folds, IProgress<double>? progress,
        CancellationToken cancellation) => WithRows(data, foldLabels, options, (rows, warnings, threads) =>
    {
        using var setup = AnalysisSetup.Prepare(rows, Translate(data, options, folds), rows.Names, warnings.Add, threads, cancellation);
        var analysis = setup.Run(threads, share => progress?.Report(share), cancellation);
        return (analysis, new FitResult(analysis, rows, [.. warnings.Concat(analysis.Warnings).Select(LibraryWording.Of)]));
    });

    /// <summary>Gives the work its rows, a list for its warnings and its threads, and puts any refusal in the library's words.</summary>
    private static T WithRows<T>(
        GroupedData data, int[]? foldLabels, VgpencrOptions options, Func<ArrayObservations, List<Diagnostic>, int, T> work)
    {
        var (family, rows, warnings) = (FamilyOf(data, options), new ArrayObservations(data, foldLabels), new List<Diagnostic>());
        Arguments.Require(
            data.Events is null != (family.Shape == ResponseShape.TimeAndStatus),
            "ResponseFamily.Cox needs Events, and no other family takes them.", nameof(data));
        Arguments.Require(
            data.Trials is null || family is { Shape: ResponseShape.TwoClasses, IsConditional: false },
            "Only the binomial family takes Trials, and not beside Strata.", nameof(data));
        Arguments.Require(data.Starts is null || data.Events is not null, "Only ResponseFamily.Cox takes Starts.", nameof(data));
        try
        {
            rows.Admit(family, warnings.Add);
            return work(rows, warnings, Math.Min(options.MaxThreads, Environment.ProcessorCount));
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code == Code.BadResponse)
        {
            throw new ArgumentException(LibraryWording.Of(refusal.Diagnostic), nameof(data));
        }
        catch (InputException refusal)
        {
            throw new InputException(refusal.Diagnostic.Code, LibraryWording.Of(refusal.Diagnostic));
        }
    }

    private static Family FamilyOf(GroupedData data, VgpencrOptions options) =>
        Family.Of(options.Family, options.Ties) is var family && data.Strata is null ? family : family.WithStrata
            ?? throw new ArgumentException("Only ResponseFamily.Cox and Binomial take Strata. Make them a kept factor.", nameof(data));

    private static AnalysisOptions Translate(GroupedData data, VgpencrOptions options, FoldOptions? folds) => new()
    {
        Lambdas = options.LambdaCount,
        Lambda = options.Lambda,
        Level = options.CredibleLevel,
        Validation = folds,
        KeepsPath = true,
        Fit = new()
        {
            Family = FamilyOf(data, options),
            Prior = options.Prior,
            Posterior = options.Posterior,
            Standardize = options.Standardize,
            PathTolerance = options.PathTolerance,
            Cavi = new CaviOptions
            {
                Tau = options.Tau is { } tau ? new Tau(TauRule.Fixed, tau) : Tau.Default,
                Tolerance = options.Tolerance,
                MaxCycles = options.MaxCycles,
            },
        },
    };
}
