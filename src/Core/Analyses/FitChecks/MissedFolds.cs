using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>The outer folds whose held-out deviance the sums of blocks miss, because a few rows decide a kept coefficient.</summary>
/// <param name="Count">Over all repeats.</param>
/// <param name="Groups">The kept groups at fault.</param>
[DataContract]
internal sealed record MissedFolds([property: DataMember(Order = 0)] int Count, [property: DataMember(Order = 1)] int[] Groups);

/// <summary>Folds that were fitted from blocks.</summary>
/// <param name="Theta">The mode of all rows, where the blocks' curvature was summed.</param>
/// <param name="First">The first fold.</param>
/// <param name="Repeats">Of the partition.</param>
internal sealed record BlockFolds(double[] Theta, Split First, int Repeats)
{
    /// <summary>In dispersions. A held-out event that its fold rules out costs over twice as much.</summary>
    private const double MostMiss = 10;

    /// <summary>Null where none is missed.</summary>
    public MissedFolds? FindMissed(Dataset dataset, Family family, Workspace workspace)
    {
        var decisive = new DecisiveRows(dataset, family, Theta, workspace);
        var (blockOfRow, blocks) = dataset.Items.DealIntoBlocks(First.Folds, First.Seed);

        // With risk sets, the first repeat is fitted exactly.
        var folds = (
            from repeat in Enumerable.Range(1, Repeats).Skip(family.HasBaselineHazard ? 1 : 0)
            from fold in Enumerable.Range(1, First.Folds)
            let split = First with { Repeat = repeat, Fold = fold }
            select (Split: split, HeldOut: dataset.Items.DivideBlocks(split).Scored.ToHashSet())).ToList();
        var (missed, groups, most) = (new HashSet<Split>(), new SortedSet<int>(), MostMiss * decisive.Dispersion);
        foreach (var (kept, fit) in decisive.Fits())
        {
            foreach (var (split, heldOut) in folds)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                var share = 1 - ((double)heldOut.Count / blocks.ItemCount);
                var miss = fit.Miss(row => heldOut.Contains(blockOfRow[row]), share, readsRows: split.Repeat == 1);
                if (Math.Abs(miss) > most)
                {
                    missed.Add(split);
                    groups.UnionWith(kept);
                }
            }
        }

        return missed.Count == 0 ? null : new(missed.Count, [.. groups]);
    }
}
