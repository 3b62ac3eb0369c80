using VgpencrCluster.Core.Analyses.Inference;

namespace VgpencrCluster.Core;

/// <summary>
/// The options of <see cref="Vgpencr.Infer"/>, with the command line's defaults. A value out of range throws as it is set.
/// </summary>
public sealed class InferenceOptions
{
    /// <summary>The number of random halvings: 50 by default.</summary>
    public int Repeats { get; init => field = Arguments.AtLeast(value, 1); } = InferenceSetup.DefaultRepeats;

    /// <summary>Of the intervals and the sets: 0.95 by default. A group is significant where its p-value is at most 1 less this.</summary>
    public double Level { get; init => field = Arguments.InRange(value, value is > 0 and < 1, "above 0 and below 1"); } =
        InferenceSetup.DefaultLevel;

    /// <summary>Decides the halves, which are the command line's for the same seed: 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// How rows are dealt into two halves: at random by default. With <see cref="FoldScheme.Grouped"/>, rows with one label stay
    /// together, and count as a cluster in every standard error. The scheme must have 2 folds, and cannot be a given one.
    /// </summary>
    public FoldScheme Halves
    {
        get;
        init => field = value is { Count: 2, Kind: not Core.Problem.Partitions.FoldKind.Given }
            ? value
            : throw new ArgumentException("Halves must be a random, grouped or stratified scheme with 2 folds.", nameof(Halves));
    } = FoldScheme.Random(2);

    /// <summary>Whether to find <see cref="InferenceResult.Sets"/>, which takes much memory on large, wide data: true by default.</summary>
    public bool FindsSets { get; init; } = true;

    /// <summary>The options of every fit that selects.</summary>
    public VgpencrOptions Estimator { get; init => field = value ?? throw new ArgumentNullException(nameof(Estimator)); } = new();
}
