using System.Numerics;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// Finds X L⁻ᵀ a band of rows at a time. A row's squared norm is xᵀA⁻¹x, so rows of the identity give the diagonal of
/// A⁻¹ with no more memory than one band.
/// </summary>
internal sealed unsafe class BandSolver<T, TValue>(PanelTriangle<T, TValue> factor, CorePool team) : IParts
    where T : unmanaged, ILanes<T, TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    private DenseMatrix? _rows;
    private double[]? _squares;
    private DenseMatrix? _transposed;

    private static int Height => Blocking<T, TValue>.StripHeight;

    private static int Block => Blocking<T, TValue>.Depth;

    private int RowCount => _rows?.Rows ?? factor.Size;

    /// <param name="rows">X, or null for the identity.</param>
    /// <param name="squares">If given, gets each solved row's squared norm.</param>
    /// <param name="transposed">If given, gets the solved rows as its columns. It must be clear.</param>
    public void Solve(DenseMatrix? rows, double[]? squares, DenseMatrix? transposed)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows?.Columns ?? factor.Size, factor.Size);
        (_rows, _squares, _transposed) = (rows, squares, transposed);
        team.Run(this, (RowCount + Block - 1) / Block, (double)RowCount * factor.Size * factor.Size / (rows is null ? 3 : 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int part)
    {
        int bandTop = part * Block, bandEnd = Math.Min(bandTop + Block, RowCount), size = factor.PaddedSize;

        // An odd number of cache lines keeps the panels out of each other's cache sets.
        nint stride = (size * T.Width) | (AlignedBuffer.Line * sizeof(double) / sizeof(TValue));
        var band = AlignedBuffer.Scratch.Reserve<TValue>(Block / T.Width * stride);
        for (var first = FirstColumn(bandTop); first < size; first += Block)
        {
            var end = Math.Min(first + Block, size);
            for (var from = FirstColumn(bandTop); from <= first; from += Block)
            {
                for (var top = bandTop; top < bandEnd; top += Height)
                {
                    var strip = band + ((top - bandTop) / T.Width * stride);
                    var start = FirstColumn(top);
                    if (from == FirstColumn(bandTop))
                    {
                        Load(strip, stride, top, Math.Max(first, start), end);
                    }

                    factor.Substitute(strip, stride, Math.Max(from, start), from + Block, Math.Max(first, start), end);
                }
            }
        }

        for (var top = bandTop; top < bandEnd; top += Height)
        {
            Deliver(band + ((top - bandTop) / T.Width * stride), stride, top);
        }
    }

    /// <summary>A row of L⁻ᵀ is 0 before the diagonal.</summary>
    private int FirstColumn(int row) => _rows is null ? row : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(TValue* strip, nint stride, int top, int first, int end)
    {
        for (var panel = 0; panel < 3; panel++)
        {
            new Span<TValue>(strip + (panel * stride) + (first * T.Width), (end - first) * T.Width).Clear();
        }

        var last = Math.Min(end, factor.Size);
        for (var offset = 0; offset < Math.Min(Height, RowCount - top); offset++)
        {
            var entries = strip + (offset / T.Width * stride) + (offset % T.Width);
            if (_rows is not null)
            {
                var source = _rows.Start + ((nint)(top + offset) * _rows.Stride);
                for (nint column = first; column < last; column++)
                {
                    entries[column * T.Width] = TValue.CreateTruncating(source[column]);
                }
            }
            else if (first == top)
            {
                entries[(top + offset) * T.Width] = TValue.One;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(TValue* strip, nint stride, int top)
    {
        int rows = Math.Min(Height, RowCount - top), first = FirstColumn(top), size = factor.Size;
        if (_transposed is not null)
        {
            // Its rows are padded to whole cache lines, which is less than the widest panel.
            var room = Math.Min(AlignedBuffer.RoundUp(rows, T.Width), AlignedBuffer.RoundUp(RowCount) - top);
            for (var column = first; column < size; column++)
            {
                var target = _transposed.Start + ((nint)column * _transposed.Stride) + top;
                var row = 0;
                for (; row + T.Width <= room; row += T.Width)
                {
                    T.StoreDoubles(T.Load(strip + (row / T.Width * stride) + (column * T.Width)), target + row);
                }

                for (; row < rows; row++)
                {
                    target[row] = double.CreateTruncating(strip[(row / T.Width * stride) + (column * T.Width) + (row % T.Width)]);
                }
            }

            return;
        }

        T upper = default, middle = default, lower = default;
        for (var entries = strip + (first * T.Width); entries < strip + (size * T.Width); entries += T.Width)
        {
            T a = T.Load(entries), b = T.Load(entries + stride), c = T.Load(entries + (2 * stride));
            (upper, middle, lower) = (T.AddProduct(upper, a, a), T.AddProduct(middle, b, b), T.AddProduct(lower, c, c));
        }

        T.Store(upper, strip);
        T.Store(middle, strip + T.Width);
        T.Store(lower, strip + (2 * T.Width));
        for (var row = 0; row < rows; row++)
        {
            _squares![top + row] = double.CreateTruncating(strip[row]);
        }
    }
}
