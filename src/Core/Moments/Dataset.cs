using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Storage;

namespace VgpencrCluster.Core.Moments;

/// <summary>How a dataset is stored. The numbers are part of its bytes.</summary>
internal enum DatasetForm
{
    /// <summary>The rows, and the moments of them all.</summary>
    Rows = 0,

    /// <summary>The rows alone: with many more columns than rows, no p × p matrix is ever built.</summary>
    Wide = 1,

    /// <summary>The moments of each block of rows, and of them all.</summary>
    Blocks = 2,
}

/// <summary>
/// All that a fit may know of the data, as a view of bytes that can be sent to a worker. A row is stored as
/// √w · (x − x̄, y − ȳ, 1), so one matrix of products holds a set's weight, sums and cross-products: its moments.
/// </summary>
internal sealed class Dataset(ByteStore store, DatasetHeader header)
{
    /// <summary>The rows that go into one rank update.</summary>
    public const int BatchRows = 384;

    public ByteStore Store => store;

    public DatasetHeader Header => header;

    public DatasetForm Form => header.Form;

    public GroupLayout Groups => header.Groups;

    public Partitioner Items => header.Items;

    /// <summary>The place of the response in a stored row; the constant follows it.</summary>
    public int ResponseColumn => Groups.Columns;

    public int Width => Groups.Columns + 2;

    /// <summary>Rows or blocks come first, and then the total moments.</summary>
    public long TotalOffset => Items.ItemCount * (Form == DatasetForm.Blocks ? TriangleBytes(Width) : (long)Width * sizeof(double));

    public static Dataset Open(ByteStore store) => new(store, DatasetHeader.ReadFromEnd(store));

    public static long TriangleBytes(int width) => (long)width * (width + 1) / 2 * sizeof(double);

    public static void WriteTriangle(ByteStore store, long offset, DenseMatrix moments)
    {
        for (var row = 0; row < moments.Rows; offset += (moments.Rows - row++) * sizeof(double))
        {
            store.Write<double>(offset, moments.UpperRow(row));
        }
    }

    public static DenseMatrix ReadTriangle(ByteStore store, long offset, int width, DenseMatrix moments)
    {
        moments.ResizeSquare(width);
        for (var row = 0; row < width; offset += (width - row++) * sizeof(double))
        {
            store.Read(offset, moments.UpperRow(row));
        }

        return moments;
    }

    public DenseMatrix ReadTotal(DenseMatrix moments) => ReadTriangle(store, TotalOffset, Width, moments);

    public DenseMatrix ReadRows(ReadOnlySpan<int> rows, DenseMatrix target)
    {
        target.Resize(rows.Length, Width);
        for (var index = 0; index < rows.Length; index++)
        {
            store.Read((long)rows[index] * Width * sizeof(double), target.Row(index));
        }

        return target;
    }

    /// <summary>Adds the moments of some items to <paramref name="moments"/>, or takes them away.</summary>
    /// <param name="items">Rows or blocks, as the dataset has them.</param>
    /// <param name="moments">Its upper triangle is updated.</param>
    /// <param name="subtract">Whether to take them away.</param>
    /// <param name="workspace">The slot's buffers.</param>
    /// <param name="centre">If given, rows are first shifted by it, which saves digits. Blocks cannot be.</param>
    public void Accumulate(ReadOnlySpan<int> items, DenseMatrix moments, bool subtract, Workspace workspace, double[]? centre = null)
    {
        var step = Form == DatasetForm.Blocks ? 1 : BatchRows;
        for (var first = 0; first < items.Length; first += step)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (Form == DatasetForm.Blocks)
            {
                moments.AddUpper(subtract ? -1 : 1, ReadTriangle(store, items[first] * TriangleBytes(Width), Width, workspace.Square));
                continue;
            }

            var batch = ReadRows(items[first..Math.Min(items.Length, first + step)], workspace.Batch);
            for (var row = 0; centre is not null && row < batch.Rows; row++)
            {
                Vectors.AddScaled(-batch[row, Width - 1], centre, batch.Row(row));
            }

            if (subtract)
            {
                workspace.RankUpdate.Subtract(moments, batch);
            }
            else
            {
                workspace.RankUpdate.Add(moments, batch);
            }
        }
    }
}
