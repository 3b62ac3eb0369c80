using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>How a dataset is stored. The numbers are part of its bytes.</summary>
internal enum DatasetStorage
{
    /// <summary>The rows, and the moments of them all.</summary>
    RowsAndMoments = 0,

    /// <summary>For a response with a link, or many more columns than rows, where moments of all rows would be of no use.</summary>
    RowsAlone = 1,

    /// <summary>The moments of each block of rows, and of them all.</summary>
    Blocks = 2,

    /// <summary>Column by column, each dense, sparse or packed, for the screened posterior. See <see cref="ColumnStore"/>.</summary>
    Columns = 3,
}

/// <summary>The places in a stored row, and in the θ that multiplies it: the design's columns, the response, and the constant.</summary>
internal static class StoredRow
{
    public static Range Columns => ..^2;

    public static Index Response => ^2;

    public static Index Constant => ^1;

    /// <summary>The −1 that makes a residual of a Gaussian row has no place in a link.</summary>
    public static double[] OfLink(double[] theta) => [.. theta[Columns], 0, theta[Constant]];
}

/// <summary>
/// All that a fit may know of the data, as a view of bytes that can be sent to a worker. A row is stored as
/// √w · (x − x̄, y − ȳ, 1), so one matrix of products holds a set's weight, sums and cross-products: its moments.
/// </summary>
internal sealed class Dataset(ByteStore store, DatasetHeader header)
{
    private const int ValuesPerRun = 1 << 14;

    public ByteStore Store => store;

    public DatasetHeader Header => header;

    public DatasetStorage Storage => header.Storage;

    public GroupLayout Groups => header.Groups;

    public Partitioner Items => header.Items;

    /// <summary>The place of the response in a stored row; the constant follows it.</summary>
    public int ResponseColumn => Groups.Columns;

    public int Width => Groups.Columns + 2;

    public long TriangleBytes => (long)Width * (Width + 1) / 2 * sizeof(double);

    /// <summary>Rows or blocks come first, and then the total moments.</summary>
    public long TotalOffset => Items.ItemCount * (Storage == DatasetStorage.Blocks ? TriangleBytes : (long)Width * sizeof(double));

    public static Dataset Open(ByteStore store) => new(store, DatasetHeader.ReadFromEnd(store));

    public void WriteTriangle(long offset, DenseMatrix moments)
    {
        for (var row = 0; row < Width; offset += (Width - row++) * sizeof(double))
        {
            store.Write<double>(offset, moments.UpperRow(row));
        }
    }

    public DenseMatrix ReadTriangle(long offset, DenseMatrix moments)
    {
        moments.ResizeSquare(Width);
        for (var row = 0; row < Width; offset += (Width - row++) * sizeof(double))
        {
            store.Read(offset, moments.UpperRow(row));
        }

        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseMatrix ReadRows(ReadOnlySpan<int> rows, DenseMatrix target)
    {
        target.Resize(rows.Length, Width);
        for (int first = 0, end; first < rows.Length; first = end)
        {
            // A read from the temporary file is a system call, so rows that lie close together share one.
            var offset = (long)rows[first] * Width * sizeof(double);
            for (end = first + 1; !store.IsInMemory(offset) && end < rows.Length && rows[end] - rows[end - 1] is > 0 and <= 3
                && (long)(rows[end] - rows[first]) * Width < ValuesPerRun;)
            {
                end++;
            }

            if (end == first + 1)
            {
                store.Read(offset, target.Row(first));
                continue;
            }

            var length = (rows[end - 1] - rows[first] + 1) * Width;
            var run = AlignedBuffer.Scratch.Reserve(length).Span[..length];
            store.Read(offset, run);
            for (var index = first; index < end; index++)
            {
                run.Slice((rows[index] - rows[first]) * Width, Width).CopyTo(target.Row(index));
            }
        }

        return target;
    }
}
