using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Matrices;

/// <summary>A dataset's columns, however they are stored. It makes their products over any of its items, and centres implicitly.</summary>
internal abstract class DesignMatrix(Dataset dataset)
{
    public Dataset Dataset => dataset;

    public static DesignMatrix Of(Dataset dataset) => dataset.Form switch
    {
        DatasetForm.Wide => new WideMatrix(dataset),
        DatasetForm.Blocks => new BlockMatrix(dataset),
        _ => new RowMatrix(dataset),
    };

    public virtual HeldOut HoldOut(int[] items, Workspace workspace)
    {
        var rows = workspace.HeldOut.Take();
        dataset.ReadRows(items, rows.Value);
        return new HeldOut(rows, isMoments: false);
    }

    /// <summary>The sum of squares of the training items. <paramref name="heldOut"/> holds the scored ones.</summary>
    public abstract (Scaling Scaling, QuadraticForm Form) LeastSquares(
        SplitItems items, HeldOut heldOut, bool standardize, Workspace workspace);
}
