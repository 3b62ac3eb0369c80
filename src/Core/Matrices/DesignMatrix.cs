using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Matrices;

/// <summary>A dataset's columns, however they are stored. It makes their products over any of its items, and centres implicitly.</summary>
internal abstract class DesignMatrix(Dataset dataset)
{
    public Dataset Dataset => dataset;

    /// <param name="dataset">In any form.</param>
    /// <param name="workingSet">The groups of a screened posterior, or null for all.</param>
    public static DesignMatrix Of(Dataset dataset, int[]? workingSet = null) => dataset.Form switch
    {
        DatasetForm.Columns => ColumnSubset.Of(new ColumnStore(dataset), workingSet ?? [.. Enumerable.Range(0, dataset.Groups.Count)]),
        DatasetForm.Wide => new WideMatrix(dataset),
        DatasetForm.Blocks => new BlockMatrix(dataset),
        _ => new RowMatrix(dataset),
    };

    /// <summary>A group's number in the whole design, of which a matrix may be a part.</summary>
    public virtual int SourceGroup(int group) => group;

    /// <summary>For each of its own columns, that of the whole design.</summary>
    public virtual int SourceColumn(int column) => column;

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
