using System.Runtime.Serialization;

namespace VgpencrCluster.Core.Problem.Partitions;

/// <summary>
/// Names a training set: all items, less fold <paramref name="Fold"/> of a repeat, less an inner fold of the rest.
/// Numbers count from 1, and 0 leaves nothing out.
/// </summary>
internal readonly record struct Split(long Seed, int Folds, int InnerFolds, int Repeat, int Fold, int InnerFold)
{
    /// <summary>Whether rows are dealt in blocks, though the dataset has them one by one.</summary>
    public bool InBlocks { get; init; }

    [IgnoreDataMember]
    public bool IsAllRows => Fold == 0;
}

/// <summary>The items of a <see cref="Split"/>, each list in ascending order.</summary>
/// <param name="Training">The fit uses these.</param>
/// <param name="Scored">The fit is scored on these.</param>
/// <param name="Unused">The outer fold of an inner fit.</param>
internal sealed record SplitItems(int[] Training, int[] Scored, int[] Unused);
