using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Dense rows, with the moments of them all.</summary>
internal sealed class RowMatrix(Dataset dataset) : MomentMatrix(dataset)
{
    /// <summary>Rows or their moments, whichever is smaller.</summary>
    protected override int MostHeldOutAsRows => Dataset.Width;

    /// <summary>Shifting the rows to their own means first saves digits.</summary>
    protected override double[]? SumAfresh(int[] items, DenseMatrix moments, double[]? means, Workspace workspace)
    {
        foreach (var rows in items.Chunk(Workspace.BatchRows))
        {
            var batch = Read(rows, workspace);
            for (var row = 0; means is not null && row < batch.Rows; row++)
            {
                Vectors.AddScaled(-batch.Row(row)[StoredRow.Constant], means, batch.Row(row));
            }

            workspace.RankUpdate.Add(moments, batch);
        }

        return means;
    }

    protected override void SumTraining(SplitItems items, HeldOut heldOut, DenseMatrix moments, Workspace workspace)
    {
        heldOut.SubtractFrom(Dataset.ReadTriangle(Dataset.TotalOffset, moments), workspace);
        foreach (var rows in items.Unused.Chunk(Workspace.BatchRows))
        {
            workspace.RankUpdate.Subtract(moments, Read(rows, workspace));
        }
    }

    private DenseMatrix Read(int[] rows, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        return Dataset.ReadRows(rows, workspace.Batch);
    }
}
