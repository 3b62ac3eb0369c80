using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Families;

/// <summary>A kind of response: its likelihood's quadratic on the training rows, and its loss on the held-out ones.</summary>
internal abstract class Family
{
    public static Family Gaussian { get; } = new GaussianFamily();

    public abstract TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace);
}

/// <summary>The quadratic is exact and the loss a sum of squares, so both come from moments, with no pass over the training rows.</summary>
internal sealed class GaussianFamily : Family
{
    public override TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace)
    {
        var items = matrix.Dataset.Items.Divide(split);
        var heldOut = matrix.HoldOut(items.Scored, workspace);
        var (scaling, form) = matrix.LeastSquares(items, heldOut, standardize, workspace);
        return new TrainingSet(split, scaling, form, heldOut.Weight, heldOut.SumOfSquares);
    }
}
