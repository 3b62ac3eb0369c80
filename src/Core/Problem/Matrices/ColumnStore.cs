using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The numbers are part of a dataset's bytes.</summary>
internal enum ColumnKind
{
    Dense = 0,
    Sparse = 1,
    Packed = 2,
}

/// <summary>One entry of the directory that opens a dataset of <see cref="DatasetStorage.Columns"/>.</summary>
/// <param name="Offset">Of its values. A sparse column's rows follow them.</param>
/// <param name="Kind">How it is stored.</param>
/// <param name="Count">The values that it has.</param>
/// <param name="Missing">For a packed column, the value of a missing call.</param>
internal readonly record struct ColumnEntry(long Offset, ColumnKind Kind, int Count, double Missing = 0);

/// <summary>
/// Reads a dataset column by column: the design's, then the response, then the weights. Dense and packed columns come less
/// their overall means, and sparse ones as they are.
/// </summary>
internal sealed class ColumnStore
{
    private readonly ColumnEntry[] _directory;
    private byte[] _codes = [];

    public ColumnStore(Dataset dataset)
    {
        (Dataset, _directory, Weights) = (dataset, new ColumnEntry[dataset.Width], new double[dataset.Header.RowCount]);
        Store.Read(0, _directory.AsSpan());
        Store.Read(_directory[^1].Offset, Weights.AsSpan());
    }

    public Dataset Dataset { get; }

    public double[] Weights { get; }

    private ByteStore Store => Dataset.Store;

    public bool IsSparse(int column) => _directory[column].Kind == ColumnKind.Sparse;

    /// <summary>What is still to be taken from a column as it is read, to centre it on all rows.</summary>
    public double Shift(int column) => IsSparse(column) ? Dataset.Header.Means[column] : 0;

    /// <summary>The weights of these rows, and 0 for the others.</summary>
    public double[] WeightsOf(int[] rows)
    {
        var weights = new double[Weights.Length];
        Array.ForEach(rows, row => weights[row] = Weights[row]);
        return weights;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column Read(int column, Column target)
    {
        var entry = _directory[column];
        target.Resize(entry.Count, IsSparse(column));
        if (IsSparse(column))
        {
            Store.Read(entry.Offset, target.Values);
            Store.Read(entry.Offset + ((long)entry.Count * sizeof(double)), target.Rows);
        }
        else
        {
            ReadRange(column, 0, target.Values);
        }

        return target;
    }

    /// <summary>Some rows of a column that is not sparse. The first must be a multiple of 4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRange(int column, int firstRow, Span<double> values)
    {
        var entry = _directory[column];
        if (entry.Kind == ColumnKind.Dense)
        {
            Store.Read(entry.Offset + ((long)firstRow * sizeof(double)), values);
            return;
        }

        var bytes = Genotypes.Bytes(values.Length);
        _codes = _codes.Length < bytes ? new byte[bytes] : _codes;
        Store.Read(entry.Offset + (firstRow / 4), _codes.AsSpan(0, bytes));
        Genotypes.Unpack(_codes, entry.Missing, Dataset.Header.Means[column], values);
    }

    /// <summary>Reads adjacent rows of any column, less its overall mean.</summary>
    public void ReadCentred(int column, int firstRow, Span<double> values, Column scratch)
    {
        if (!IsSparse(column))
        {
            ReadRange(column, firstRow, values);
            return;
        }

        values.Fill(-Shift(column));
        var rows = Read(column, scratch).Rows;
        for (var index = 0; index < rows.Length; index++)
        {
            if (rows[index] >= firstRow && rows[index] - firstRow < values.Length)
            {
                values[rows[index] - firstRow] += scratch.Values[index];
            }
        }
    }

    /// <summary>A column's product with a vector, without copying the column where that can be helped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(int column, double[] vector, Column scratch) =>
        _directory[column] is { Kind: ColumnKind.Dense } entry && Store.TryView<double>(entry.Offset, entry.Count, out var values)
            ? Vectors.Dot(values, vector)
            : Read(column, scratch).Dot(vector);

    /// <summary>The products of adjacent columns with a vector. Sparse ones are short, so their page is found once for many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(int firstColumn, double[] vector, Span<double> products, Column scratch)
    {
        var page = new PageCursor(Store);
        for (var index = 0; index < products.Length; index++)
        {
            products[index] = page.TryView(_directory[firstColumn + index], out var values, out var rows)
                ? Column.Dot(values, rows, vector)
                : Dot(firstColumn + index, vector, scratch);
        }
    }

    /// <summary>The weighted sums of adjacent columns and of their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Moments(int firstColumn, double[] weights, Span<double> sums, Span<double> squares, Column column, Column.Scratch scratch)
    {
        var page = new PageCursor(Store);
        for (var index = 0; index < sums.Length; index++)
        {
            if (!page.TryView(_directory[firstColumn + index], out var values, out var rows))
            {
                sums[index] = Read(firstColumn + index, column).Dot(weights);
                column.Products(new ReadOnlySpan<Column>(in column), weights, scratch, squares[index..]);
                continue;
            }

            double sum = 0, square = 0;
            for (var entry = 0; entry < values.Length; entry++)
            {
                var weighted = values[entry] * weights[rows[entry]];
                (sum, square) = (sum + weighted, square + (values[entry] * weighted));
            }

            (sums[index], squares[index]) = (sum, square);
        }
    }

    /// <summary>Views sparse columns where they lie, and remembers the page of the last.</summary>
    private ref struct PageCursor(ByteStore store)
    {
        private ReadOnlySpan<byte> _rest;
        private long _start;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TryView(ColumnEntry entry, out ReadOnlySpan<double> values, out ReadOnlySpan<int> rows)
        {
            var (split, length) = ((long)entry.Count * sizeof(double), (long)entry.Count * (sizeof(double) + sizeof(int)));
            if (entry.Kind == ColumnKind.Sparse && entry.Offset + length > _start + _rest.Length)
            {
                // No page is that long, so the view ends where the page does.
                _ = store.TryView(_start = entry.Offset, int.MaxValue, out _rest);
            }

            var isInView = entry.Kind == ColumnKind.Sparse && entry.Offset + length <= _start + _rest.Length;
            var bytes = isInView ? _rest.Slice((int)(entry.Offset - _start), (int)length) : default;
            values = MemoryMarshal.Cast<byte, double>(bytes[..(isInView ? (int)split : 0)]);
            rows = MemoryMarshal.Cast<byte, int>(bytes[(values.Length * sizeof(double))..]);
            return isInView;
        }
    }
}
