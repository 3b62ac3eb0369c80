using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>A dataset's columns, however they are stored. It makes their products over any of its items, and centres implicitly.</summary>
internal abstract class DesignMatrix(Dataset dataset)
{
    public Dataset Dataset => dataset;

    /// <summary>How many values <see cref="ReadUnweighted"/> is best asked for at once, where not all fit in memory.</summary>
    public virtual int ValuesPerRead => 1 << 16;

    /// <param name="dataset">However it is stored.</param>
    /// <param name="workingSet">For a dataset by columns, the groups that are wanted, or null for all.</param>
    public static DesignMatrix Of(Dataset dataset, int[]? workingSet = null) => dataset.Storage switch
    {
        DatasetStorage.Columns => ColumnSubset.Of(new ColumnStore(dataset), workingSet ?? [.. Enumerable.Range(0, dataset.Groups.Count)]),
        DatasetStorage.RowsAlone => new RowsAloneMatrix(dataset),
        DatasetStorage.Blocks => new BlockMatrix(dataset),
        DatasetStorage.RowsAndMoments => new RowMatrix(dataset),
        _ => throw new InvalidDataException($"A dataset is stored in the unknown way {dataset.Storage}."),
    };

    /// <summary>A group's number in the whole design, of which a matrix may be a part.</summary>
    public virtual int SourceGroup(int group) => group;

    /// <summary>For each of its own columns, that of the whole design.</summary>
    public virtual int SourceColumn(int column) => column;

    /// <summary>Rows as (x − x̄, y − ȳ, 1), in any order.</summary>
    public virtual void ReadUnweighted(ReadOnlySpan<int> rows, DenseMatrix target)
    {
        if (AreConsecutive(rows))
        {
            var offset = (long)rows[0] * dataset.Width * sizeof(double);
            dataset.Store.Read(offset, target.ResizeUnpadded(rows.Length, dataset.Width).Values);
        }
        else
        {
            dataset.ReadRows(rows, target);
        }

        for (var row = 0; row < rows.Length; row++)
        {
            var root = target.Row(row)[StoredRow.Constant];
            foreach (ref var value in root == 1 ? [] : target.Row(row))
            {
                value /= root;
            }
        }
    }

    public virtual HeldOut HoldOut(int[] items, Workspace workspace)
    {
        var rows = workspace.HeldOut.Take();
        dataset.ReadRows(items, rows.Value);
        return new HeldOut(rows, isMoments: false);
    }

    /// <summary>The sum of squares of the training items. <paramref name="heldOut"/> holds the scored ones.</summary>
    public abstract (Scaling Scaling, QuadraticForm Form) LeastSquares(
        SplitItems items, HeldOut heldOut, bool standardize, Workspace workspace);

    private static bool AreConsecutive(ReadOnlySpan<int> rows)
    {
        var count = 1;
        while (count < rows.Length && rows[count] == rows[0] + count)
        {
            count++;
        }

        return count == rows.Length;
    }
}
