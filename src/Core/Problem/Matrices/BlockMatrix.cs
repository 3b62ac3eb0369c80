using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The moments of each block of rows, and of them all. The rows themselves are gone.</summary>
internal sealed class BlockMatrix(Dataset dataset) : MomentMatrix(dataset)
{
    protected override int MostHeldOutAsRows => 0;

    public void Add(double factor, IEnumerable<int> blocks, DenseMatrix moments, Workspace workspace)
    {
        foreach (var block in blocks)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            moments.AddUpper(factor, Dataset.ReadTriangle(block * Dataset.TriangleBytes, workspace.Square));
        }
    }

    protected override double[]? SumAfresh(int[] items, DenseMatrix moments, double[]? means, Workspace workspace)
    {
        Add(1, items, moments, workspace);
        return null;
    }

    protected override void SumTraining(SplitItems items, HeldOut heldOut, DenseMatrix moments, Workspace workspace)
    {
        heldOut.SubtractFrom(Dataset.ReadTriangle(Dataset.TotalOffset, moments), workspace);
        Add(-1, items.Unused, moments, workspace);
    }
}
