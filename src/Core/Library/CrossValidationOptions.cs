using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Core;

/// <summary>The options of cross-validation, with the command line's defaults. A value out of range throws as it is set.</summary>
public sealed class CrossValidationOptions
{
    private static readonly FoldOptions Defaults = new();

    /// <summary>How rows are dealt into folds: at random into 10 by default.</summary>
    public FoldScheme Folds { get; init => field = value ?? throw new ArgumentNullException(nameof(Folds)); } =
        FoldScheme.Random(Defaults.Folds);

    /// <summary>The number of random partitions: 1 by default.</summary>
    public int Repeats { get; init => field = Arguments.AtLeast(value, 1); } = Defaults.Repeats;

    /// <summary>Decides the partitions, which are the command line's for the same seed: 1 by default.</summary>
    public long Seed { get; init; } = Defaults.Seed;

    /// <summary>How λ is picked: <see cref="SelectionRule.Paired"/> by default.</summary>
    public SelectionRule Rule { get; init => field = Arguments.InRange(value, Enum.IsDefined(value), "one of the named rules"); } =
        Defaults.Rule;

    /// <summary>
    /// If given, each training set also tunes its own λ on so many inner folds, for an error that tuning does not flatter.
    /// </summary>
    public int? InnerFolds { get; init => field = value is { } folds ? Arguments.AtLeast(folds, 2) : null; }

    /// <summary>Deal single rows into folds even above 100,000 rows, where the default deals blocks of rows to save passes.</summary>
    public bool ForceRowPartition { get; init; }

    /// <summary>The options of every fit.</summary>
    public VgpencrOptions Estimator { get; init => field = value ?? throw new ArgumentNullException(nameof(Estimator)); } = new();
}
