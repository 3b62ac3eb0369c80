using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Core;

/// <summary>The path on all rows.</summary>
public sealed class FitResult
{
    internal FitResult(Analysis analysis, ArrayObservations data, IReadOnlyList<string> warnings)
    {
        var baselines = analysis.WholeSteps.ToDictionary(whole => whole.Step, whole => whole.Baseline);
        Path = [.. analysis.Path.Select((solution, step) =>
            data.ToModel(solution, analysis.Options.Fit.Family, baselines.GetValueOrDefault(step)))];
        Model = analysis.Model is { } model ? data.ToModel(model, analysis.Options.Fit.Family, analysis.Baseline) : null;
        CredibleLevels = [.. analysis.Path.Select(analysis.CredibleLevel)];
        (Elbo, Warnings) = ([.. analysis.Posterior.Elbo], warnings);
        WorkingSet = analysis.WorkingSet?.Select(data.Names.Group).ToList().AsReadOnly();
    }

    /// <summary>
    /// A model for each λ of the grid, from the largest λ, which drops every group that may be dropped, to the smallest.
    /// </summary>
    public IReadOnlyList<LinearModel> Path { get; }

    /// <summary>
    /// The model that <see cref="VgpencrOptions.Lambda"/> or <see cref="VgpencrOptions.CredibleLevel"/> asked for, or null.
    /// </summary>
    public LinearModel? Model { get; }

    /// <summary>
    /// For each model of <see cref="Path"/>, the level of the smallest credible region, for all coefficients at once, that holds it.
    /// It is not the probability that a selection is right, and with many columns it may be near 0 all along the path.
    /// </summary>
    public IReadOnlyList<double> CredibleLevels { get; }

    /// <summary>The evidence lower bound in each cycle of CAVI.</summary>
    public IReadOnlyList<double> Elbo { get; }

    /// <summary>The groups that a screened posterior was fitted on, with all rows; null where it was the full one.</summary>
    public IReadOnlyList<string>? WorkingSet { get; }

    /// <summary>Sentences that the analyst should read, such as that CAVI did not settle.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
