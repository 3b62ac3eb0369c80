using System.Numerics;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>A lower triangular L, kept in the micro-kernel's panels so that nothing is ever repacked.</summary>
internal sealed unsafe class PanelTriangle<T, TValue>
    where T : unmanaged, ILanes<T, TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    private readonly AlignedBuffer _entries = new();
    private readonly AlignedBuffer _inversePivots = new();

    public int Size { get; private set; }

    public int PaddedSize => AlignedBuffer.RoundUp(Size, T.Width);

    /// <summary>1 / the diagonal of L, which stands in for that diagonal.</summary>
    public TValue* InversePivots => (TValue*)_inversePivots.Start;

    private static int Height => Blocking<T, TValue>.StripHeight;

    /// <summary>The distance between the panels of the strip that begins at this row.</summary>
    public static nint PanelStride(int top) => (top + Height) * T.Width;

    /// <summary>The content is undefined.</summary>
    public void Resize(int size)
    {
        Size = size;
        var rows = AlignedBuffer.RoundUp(size, Height);
        _entries.Reserve<TValue>(StripOffset(rows / Height));
        _inversePivots.Reserve<TValue>(rows);
    }

    /// <summary>The panel that holds a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TValue* Panel(int row)
    {
        var strip = (int)((uint)row / (uint)Height);
        var panelInStrip = (int)((uint)row / (uint)T.Width) - (3 * strip);
        return (TValue*)_entries.Start + StripOffset(strip) + (panelInStrip * PanelStride(strip * Height));
    }

    /// <summary>
    /// One piece of the forward substitution X ← X L⁻ᵀ on a strip: takes the share of its columns from … to out of its
    /// columns first … end, and so finishes those that are in both ranges.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Substitute(TValue* strip, nint stride, int from, int to, int first, int end)
    {
        for (var column = first; column < end; column += T.Width)
        {
            TValue* panel = Panel(column), tile = strip + (column * T.Width);
            var depth = Math.Min(column, to) - from;
            MicroKernel.Subtract<T, TValue>(strip + (from * T.Width), stride, panel + (from * T.Width), depth, tile, stride, T.Width);
            if (column < to)
            {
                MicroKernel.Solve<T, TValue>(tile, stride, panel + (column * T.Width), InversePivots + column);
            }
        }
    }

    /// <summary>Replaces the vector by L⁻ᵀ times it, or with <paramref name="throughLower"/> by L⁻ᵀL⁻¹ times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> vector, bool throughLower)
    {
        TValue* x = AlignedBuffer.Scratch.Reserve<TValue>(PaddedSize), inversePivots = InversePivots;
        for (var row = 0; row < PaddedSize; row++)
        {
            x[row] = row < Size ? TValue.CreateTruncating(vector[row]) : TValue.Zero;
        }

        for (var first = 0; throughLower && first < Size; first += T.Width)
        {
            var panel = Panel(first);
            var rest = T.Load(x + first);
            for (var column = 0; column < first; column++)
            {
                rest = T.SubtractProduct(rest, T.Load(panel + (column * T.Width)), T.Broadcast(x[column]));
            }

            T.Store(rest, x + first);
            for (var row = first; row < first + T.Width; row++)
            {
                for (var column = first; column < row; column++)
                {
                    x[row] = TValue.FusedMultiplyAdd(-panel[(column * T.Width) + row - first], x[column], x[row]);
                }

                x[row] *= inversePivots[row];
            }
        }

        for (var first = PaddedSize - T.Width; first >= 0; first -= T.Width)
        {
            var panel = Panel(first);
            for (var row = first + T.Width - 1; row >= first; row--)
            {
                var solved = -(x[row] *= inversePivots[row]);
                for (var column = first; column < row; column++)
                {
                    x[column] = TValue.FusedMultiplyAdd(panel[(column * T.Width) + row - first], solved, x[column]);
                }
            }

            // Lᵀ runs across the lanes, and a sum of lanes would depend on their number: so scalars, four rows at a time.
            for (var lane = T.Width - 4; lane >= 0; lane -= 4)
            {
                TValue x0 = -x[first + lane], x1 = -x[first + lane + 1], x2 = -x[first + lane + 2], x3 = -x[first + lane + 3];
                for (TValue* target = x, entries = panel + lane; target < x + first; target++, entries += T.Width)
                {
                    var partial = TValue.FusedMultiplyAdd(entries[2], x2, TValue.FusedMultiplyAdd(entries[3], x3, *target));
                    *target = TValue.FusedMultiplyAdd(entries[0], x0, TValue.FusedMultiplyAdd(entries[1], x1, partial));
                }
            }
        }

        for (var row = 0; row < Size; row++)
        {
            vector[row] = double.CreateTruncating(x[row]);
        }
    }

    /// <summary>Strip s has (s + 1) × Height columns.</summary>
    private static nint StripOffset(int strip) => (nint)strip * (strip + 1) / 2 * Height * Height;
}
