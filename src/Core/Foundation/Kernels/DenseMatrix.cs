using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>A reusable row-major matrix. Rows start on cache lines and are padded, so that kernels have no edge cases.</summary>
/// <param name="startsAtZero">As for <see cref="AlignedBuffer"/>.</param>
internal sealed unsafe class DenseMatrix(bool startsAtZero = true)
{
    /// <summary>The height of the tallest strip.</summary>
    private const int SquarePadding = 24;

    private readonly AlignedBuffer _values = new(startsAtZero);

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public int Stride { get; private set; }

    public Span<double> Values => _values.Span[..(Rows * Stride)];

    /// <summary>Whether tiles may overhang the last row and column.</summary>
    public bool HoldsTiles { get; private set; }

    public double* Start => _values.Start;

    public ref double this[int row, int column] => ref _values.Span[(row * Stride) + column];

    /// <summary>Takes a new shape. The content is undefined.</summary>
    public DenseMatrix Resize(int rows, int columns) => Resize(rows, columns, rows, AlignedBuffer.RoundUp(columns), false);

    /// <summary>The same with no gaps between rows, so that one read can fill them all. Only the last is padded.</summary>
    public DenseMatrix ResizeUnpadded(int rows, int columns) => Resize(rows, columns, rows + AlignedBuffer.Line, columns, false);

    /// <summary>Becomes a square that <see cref="RankUpdate"/> can write to. The content is undefined.</summary>
    public DenseMatrix ResizeSquare(int size)
    {
        var padded = AlignedBuffer.RoundUp(size, SquarePadding);

        // An odd number of lines keeps a column's entries out of each other's cache sets.
        return Resize(size, size, padded, padded | AlignedBuffer.Line, true);
    }

    /// <summary>Keeps the top left corner where it is.</summary>
    public void Truncate(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, Rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, Columns);
        (Rows, Columns) = (rows, columns);
    }

    public DenseMatrix Clear()
    {
        Values.Clear();
        return this;
    }

    public Span<double> Row(int row) => _values.Span.Slice(row * Stride, Columns);

    /// <summary>This row and all later ones, <see cref="Stride"/> apart.</summary>
    public Span<double> RowsFrom(int row) => Values[(row * Stride)..];

    /// <summary>A row from its diagonal entry on: the half of a symmetric matrix that kernels read and write.</summary>
    public Span<double> UpperRow(int row) => Row(row)[row..];

    /// <summary>this += factor × other, on the upper triangle.</summary>
    public void AddUpper(double factor, DenseMatrix other)
    {
        for (var row = 0; row < Rows; row++)
        {
            Vectors.AddScaled(factor, other.UpperRow(row), UpperRow(row));
        }
    }

    /// <summary>Copies the upper triangle to the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mirror()
    {
        var values = Start;
        nint stride = Stride;
        for (var first = 0; first < Rows; first += AlignedBuffer.Line)
        {
            for (var row = first + 1; row < Rows; row++)
            {
                var last = Math.Min(row, first + AlignedBuffer.Line);
                for (var column = first; column < last; column++)
                {
                    values[(row * stride) + column] = values[(column * stride) + row];
                }
            }
        }
    }

    private DenseMatrix Resize(int rows, int columns, int storedRows, int stride, bool holdsTiles)
    {
        _values.Reserve((long)storedRows * stride);
        (Rows, Columns, Stride, HoldsTiles) = (rows, columns, stride, holdsTiles);
        return this;
    }
}
