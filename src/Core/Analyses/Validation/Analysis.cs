using MathNet.Numerics.Statistics;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>The outcome of an analysis.</summary>
/// <param name="Data">The dataset's size, groups and scales.</param>
/// <param name="Options">What was asked for, with the defaults that depend on the data filled in.</param>
/// <param name="Posterior">On all rows.</param>
/// <param name="Path">On all rows, for each λ of the grid.</param>
/// <param name="Model">The model that was picked, if any.</param>
/// <param name="Validation">If the model was picked by cross-validation.</param>
/// <param name="Warnings">For the user.</param>
internal sealed record Analysis(
    DatasetHeader Data, AnalysisOptions Options, PosteriorResult Posterior, Solution[] Path, Solution? Model,
    CrossValidation? Validation, IReadOnlyList<Diagnostic> Warnings)
{
    /// <summary>For a sampler: that of the chain on all rows.</summary>
    public double? EffectiveSampleSize { get; init; }

    /// <summary>For a sampler: the smallest of any chain, the folds' included.</summary>
    public double? LeastEffectiveSampleSize { get; init; }

    /// <summary>Whether a limit on cycles or sweeps cut any fit short.</summary>
    public bool ReachedLimit { get; init; }

    /// <summary>Under the hybrid prior, what was learned of the background on all rows.</summary>
    public LearnedBackground? Background => Posterior.Problem?.Background;

    /// <summary>Whether that background is more than next to nothing.</summary>
    public bool HasBackground => Background is { IsNegligible: false };

    /// <summary>The multiple of the background's variance that cross-validation picked.</summary>
    public double BackgroundMultiple { get; init; } = 1;

    /// <summary>For a Cox model.</summary>
    public BaselineHazard? Baseline { get; init; }

    /// <summary>The steps of the path that can predict, with the model itself at its own.</summary>
    public IReadOnlyList<WholeStep> WholeSteps { get; init; } = [];

    /// <summary>For a model of counts: how many times as much they vary about it as Poisson counts would.</summary>
    public double? Dispersion { get; init; }

    /// <summary>Where folds with a link were tried from the sums of blocks.</summary>
    public BlockCheck? BlockCheck { get; init; }

    /// <summary>Whether the folds were dealt in blocks of rows.</summary>
    public bool IsInBlocks => Data.Storage == DatasetStorage.Blocks || BlockCheck is { IsSmall: true };

    /// <summary>Where they were asked for, and could be had.</summary>
    public HeldOutPredictions? HeldOut { get; init; }

    /// <summary>The groups of a screened posterior on all rows; null where it is the full one.</summary>
    public int[]? WorkingSet => Posterior.Problem?.WorkingSet;

    /// <summary>Whether groups could be dropped, but the model has all that vary, and so has the one with the lowest error.</summary>
    public bool NeedsEveryGroup => Validation is { } validation && Path.Length > 1 && Data.HasChoice
        && new[] { Model!, Path[validation.Curve.Step(SelectionRule.Min)] }.All(solution =>
            Data.Groups.Droppable.Where(Data.Varies).All(group => Data.Groups.IsSelected(solution.Coefficients, group)));

    /// <summary>NaN where the method has no credible region.</summary>
    public double CredibleLevel(Solution solution) =>
        double.IsNaN(solution.Distance) ? double.NaN : CredibleRegion.Level(Posterior.Columns, solution.Distance);

    public IEnumerable<int> SelectedGroups(Solution solution) => Data.Groups.Selected(solution.Slopes.Places);

    /// <summary>The norm of a group's standardised coefficients, which can be compared between groups.</summary>
    public double Norm(Solution solution, int group) => Math.Sqrt(
        Enumerable.Range(Data.Groups.Start(group), Data.Groups.Size(group))
            .Sum(column => solution.Slopes[column] * solution.Slopes[column] * Data.Variances[column]) / Data.ResponseVariance);
}

/// <param name="Options">The folds and the rule.</param>
/// <param name="Curve">The error for each λ.</param>
/// <param name="Frequencies">For each group, the share of the fits that select it.</param>
/// <param name="NestedErrors">In a nested run: for each rule, the error of each repeat.</param>
internal sealed record CrossValidation(
    FoldOptions Options, Curve Curve, double[] Frequencies, IReadOnlyDictionary<SelectionRule, double[]>? NestedErrors)
{
    /// <summary>The chosen λ, counted from 0.</summary>
    public int Step => Curve.Step(Options.Rule);

    public double[] RepeatErrors => Curve.RepeatErrors(Step);

    /// <summary>Of the intercept and any offset alone, on the same folds.</summary>
    public double NullError { get; init; }

    /// <summary>The paired standard error of the chosen λ's gain over that model.</summary>
    public double GainStandardError { get; init; }

    public IReadOnlyList<MetricCurve> Metrics { get; init; } = [];

    /// <summary>For each fold of the first repeat, the model that it was scored with, where it was sent back.</summary>
    public FoldModels?[] Models { get; init; } = [];
}

/// <summary>A metric of held-out rows other than the error. It is NaN where no fold holds a pair to compare.</summary>
/// <param name="Metric">Which.</param>
/// <param name="Curve">Its "error" is the metric, for each λ.</param>
/// <param name="Nested">In a nested run, for each repeat, under the run's rule.</param>
internal sealed record MetricCurve(Metric Metric, Curve Curve, double[]? Nested);

/// <summary>How a method did on held-out folds.</summary>
/// <param name="Errors">For each rule, the error of each repeat.</param>
/// <param name="Frequencies">For each group, the share of the fits that select it under the run's rule.</param>
/// <param name="LeastEffectiveSampleSize">For a sampler: the smallest of any chain.</param>
/// <param name="Warnings">For the user.</param>
internal sealed record FoldScores(
    IReadOnlyDictionary<SelectionRule, double[]> Errors, double[] Frequencies, double? LeastEffectiveSampleSize,
    IReadOnlyList<Diagnostic> Warnings);

/// <summary>Errors over repeats, with quantiles as R's default takes them.</summary>
internal readonly record struct Spread(double Mean, double Median, double Iqr)
{
    public static Spread Of(double[] errors)
    {
        double Quantile(double probability) => errors.QuantileCustom(probability, QuantileDefinition.R7);
        return new Spread(errors.Average(), Quantile(0.5), Quantile(0.75) - Quantile(0.25));
    }
}
