using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>A kept or significant group in its fit on all rows.</summary>
/// <param name="Members">All the groups of that fit.</param>
/// <param name="Intervals">For each of <see cref="InferenceSetup.ContrastsOf"/>.</param>
/// <param name="Estimates">Where the fit was made in this process.</param>
internal sealed record GroupFit(IReadOnlySet<int> Members, Interval[] Intervals, Estimates? Estimates);

/// <summary>The outcome of repeated sample splitting.</summary>
/// <param name="Data">The dataset's size, groups and scales.</param>
/// <param name="Options">With the defaults that depend on the data filled in.</param>
/// <param name="Level">Of the intervals. A group is significant where its p-value is at most 1 less this.</param>
/// <param name="Frequencies">For each group, the share of the halves that select it.</param>
/// <param name="PValues">For each group, family-wise: among the kept groups for a kept one, and else among the others.</param>
/// <param name="Fits">For each kept or significant group, the fit on all rows that its intervals come from.</param>
/// <param name="Warnings">For the user.</param>
internal sealed record Findings(
    DatasetHeader Data, AnalysisOptions Options, double Level, double[] Frequencies, double[] PValues,
    IReadOnlyDictionary<int, GroupFit> Fits, IReadOnlyList<Diagnostic> Warnings)
{
    /// <summary>The number of groups, beside the kept ones, that those are adjusted for; null where none is kept.</summary>
    public int? AdjustedFor { get; init; }

    /// <summary>For each kept group, the p-value of its own test, which agrees with its intervals.</summary>
    public required IReadOnlyDictionary<int, double> OwnPValues { get; init; }

    public SetResult Sets { get; init; } = new([]);

    public static bool IsSignificant(double p, double level) => p <= (1 - level) * (1 + 1e-12);

    public bool IsSignificant(int group) => IsSignificant(PValues[group], Level);
}
