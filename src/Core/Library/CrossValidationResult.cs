using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core;

/// <summary>
/// A model picked by cross-validation, with the evidence for it. Errors are weighted means over held-out rows:
/// of the squared error, or of the deviance for a family with a link.
/// </summary>
public sealed class CrossValidationResult
{
    private readonly Curve _curve;

    internal CrossValidationResult(CrossValidation validation, FitResult fit, GroupedData data)
    {
        (_curve, Model, Path, Elbo, Warnings) = (validation.Curve, fit.Model!, fit.Path, fit.Elbo, fit.Warnings);
        WorkingSet = fit.WorkingSet;
        (Errors, StandardErrors, RepeatErrors) = ([.. _curve.Error], [.. _curve.StandardError], [.. validation.RepeatErrors]);
        NestedErrors = validation.NestedErrors?[validation.Options.Rule].AsReadOnly();
        double? Mean(Metric metric) => validation.Metrics.FirstOrDefault(curve => curve.Metric == metric) is { } found
            ? found.Nested?.Average() ?? found.Curve.Error[validation.Step]
            : null;
        (Auc, BrierScore, Concordance) = (Mean(Metric.Auc), Mean(Metric.Brier), Mean(Metric.Concordance));
        Frequencies = data.Groups.Zip(validation.Frequencies).ToDictionary().AsReadOnly();
    }

    /// <summary>The fit on all rows at the λ that <see cref="CrossValidationOptions.Rule"/> picked.</summary>
    public LinearModel Model { get; }

    /// <inheritdoc cref="FitResult.Path"/>
    public IReadOnlyList<LinearModel> Path { get; }

    /// <summary>For each λ of <see cref="Path"/>, the error, averaged over repeats.</summary>
    public IReadOnlyList<double> Errors { get; }

    /// <summary>For each λ, the standard error of one repeat's error. More repeats add no data, so they do not shrink it.</summary>
    public IReadOnlyList<double> StandardErrors { get; }

    /// <summary>The error of each repeat at the model's λ. It is slightly optimistic, as the same folds picked that λ.</summary>
    public IReadOnlyList<double> RepeatErrors { get; }

    /// <summary>With <see cref="CrossValidationOptions.InnerFolds"/>, each repeat's error with λ tuned inside its training sets.</summary>
    public IReadOnlyList<double>? NestedErrors { get; }

    /// <summary>
    /// For a binary response, the area under the ROC curve, from the pairs of rows within each held-out fold: at the model's λ or,
    /// if nested, at the folds' own. NaN if no fold has both classes. Where the folds of tall data are fitted from blocks, it is
    /// that of the first repeat.
    /// </summary>
    public double? Auc { get; }

    /// <summary>For a binary response, the mean squared error of the probabilities, taken as <see cref="Auc"/> is.</summary>
    public double? BrierScore { get; }

    /// <summary>For survival times, Harrell's C, taken as <see cref="Auc"/> is.</summary>
    public double? Concordance { get; }

    /// <summary>For each group, the share of the folds' fits that select it: at the model's λ or, if nested, at their own.</summary>
    public IReadOnlyDictionary<string, double> Frequencies { get; }

    /// <inheritdoc cref="FitResult.Elbo"/>
    public IReadOnlyList<double> Elbo { get; }

    /// <inheritdoc cref="FitResult.WorkingSet"/>
    public IReadOnlyList<string>? WorkingSet { get; }

    /// <inheritdoc cref="FitResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The index, in <see cref="Path"/> and <see cref="Errors"/>, of the λ that a rule picks.</summary>
    public int IndexOf(SelectionRule rule) =>
        _curve.Step(Arguments.InRange(rule, Enum.IsDefined(rule), "one of the named rules", nameof(rule)));

    /// <summary>The fit on all rows at the λ that a rule picks, without another run.</summary>
    public LinearModel ModelOf(SelectionRule rule) => Path[IndexOf(rule)] is var step && step.Lambda == Model.Lambda ? Model : step;
}
