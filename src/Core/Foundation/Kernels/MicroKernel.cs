using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector512;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// The loop that does nearly all the arithmetic. With W lanes in a vector, a panel is W rows stored column by column,
/// a strip is three panels, and a tile is W columns of a strip, held in registers. The loop is written out for each
/// tile shape because the JIT stops inlining, and spills the tile, when it is built from smaller parts.
/// </summary>
internal static unsafe class MicroKernel
{
    /// <summary>tile −= strip × panelᵀ over <paramref name="depth"/> columns, each sum in column order.</summary>
    /// <param name="strip">The first of three panels.</param>
    /// <param name="stripStride">The distance between those panels.</param>
    /// <param name="panel">One panel.</param>
    /// <param name="depth">The number of columns to multiply.</param>
    /// <param name="tile">The top vector of the tile's first column.</param>
    /// <param name="vectorStride">The distance between the three vectors of a tile's column.</param>
    /// <param name="step">The distance between the tile's columns.</param>
    [MethodImpl(AggressiveInlining)]
    public static void Subtract<T, TValue>(
        TValue* strip, nint stripStride, TValue* panel, int depth, TValue* tile, nint vectorStride, nint step)
        where T : unmanaged, ILanes<T, TValue>
        where TValue : unmanaged, IFloatingPointIeee754<TValue>
    {
        if (typeof(T) == typeof(Lanes512))
        {
            Subtract24By8((double*)strip, stripStride, (double*)panel, depth, (double*)tile, vectorStride, step);
        }
        else if (typeof(T) == typeof(Twice<Lanes128>))
        {
            Subtract6By4((double*)strip, stripStride, (double*)panel, depth, (double*)tile, vectorStride, step);
            Subtract6By4((double*)strip + 2, stripStride, (double*)panel, depth, (double*)tile + 2, vectorStride, step);
        }
        else
        {
            for (var column = 0; column < T.Width; column += 4)
            {
                SubtractFourColumns<T, TValue>(strip, stripStride, panel + column, depth, tile + (column * step), vectorStride, step);
            }
        }
    }

    /// <summary>tile ← tile × L⁻ᵀ, for a tile inside a strip and a W × W lower triangular block L inside a panel.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Solve<T, TValue>(TValue* tile, nint stripStride, TValue* block, TValue* inversePivots)
        where T : unmanaged, ILanes<T, TValue>
        where TValue : unmanaged, IFloatingPointIeee754<TValue>
    {
        nint width = T.Width;
        for (nint first = 0; first < width; first += 4)
        {
            var corner = block + (first * width) + first;
            for (var rows = tile; rows < tile + (3 * stripStride); rows += stripStride)
            {
                TValue* p0 = rows + (first * width), p1 = p0 + width, p2 = p1 + width, p3 = p2 + width;
                T c0 = T.Load(p0), c1 = T.Load(p1), c2 = T.Load(p2), c3 = T.Load(p3);
                for (nint column = 0; column < first; column++)
                {
                    var solved = T.Load(rows + (column * width));
                    var factors = block + (column * width) + first;
                    c0 = T.SubtractProduct(c0, solved, T.Broadcast(factors[0]));
                    c1 = T.SubtractProduct(c1, solved, T.Broadcast(factors[1]));
                    c2 = T.SubtractProduct(c2, solved, T.Broadcast(factors[2]));
                    c3 = T.SubtractProduct(c3, solved, T.Broadcast(factors[3]));
                }

                T.Store(c0 = T.Multiply(c0, T.Broadcast(inversePivots[first])), p0);
                c1 = T.SubtractProduct(c1, c0, T.Broadcast(corner[1]));
                c2 = T.SubtractProduct(c2, c0, T.Broadcast(corner[2]));
                c3 = T.SubtractProduct(c3, c0, T.Broadcast(corner[3]));
                T.Store(c1 = T.Multiply(c1, T.Broadcast(inversePivots[first + 1])), p1);
                c2 = T.SubtractProduct(c2, c1, T.Broadcast(corner[width + 2]));
                c3 = T.SubtractProduct(c3, c1, T.Broadcast(corner[width + 3]));
                T.Store(c2 = T.Multiply(c2, T.Broadcast(inversePivots[first + 2])), p2);
                c3 = T.SubtractProduct(c3, c2, T.Broadcast(corner[(2 * width) + 3]));
                T.Store(T.Multiply(c3, T.Broadcast(inversePivots[first + 3])), p3);
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Subtract24By8(double* strip, nint stripStride, double* panel, int depth, double* tile, nint vectorStride, nint step)
    {
        double* top = tile, middle = tile + vectorStride, bottom = middle + vectorStride;
        Vector512<double> t0 = Load(top), m0 = Load(middle), b0 = Load(bottom);
        Vector512<double> t1 = Load(top + step), m1 = Load(middle + step), b1 = Load(bottom + step);
        Vector512<double> t2 = Load(top + (2 * step)), m2 = Load(middle + (2 * step)), b2 = Load(bottom + (2 * step));
        Vector512<double> t3 = Load(top + (3 * step)), m3 = Load(middle + (3 * step)), b3 = Load(bottom + (3 * step));
        Vector512<double> t4 = Load(top + (4 * step)), m4 = Load(middle + (4 * step)), b4 = Load(bottom + (4 * step));
        Vector512<double> t5 = Load(top + (5 * step)), m5 = Load(middle + (5 * step)), b5 = Load(bottom + (5 * step));
        Vector512<double> t6 = Load(top + (6 * step)), m6 = Load(middle + (6 * step)), b6 = Load(bottom + (6 * step));
        Vector512<double> t7 = Load(top + (7 * step)), m7 = Load(middle + (7 * step)), b7 = Load(bottom + (7 * step));
        for (var end = panel + (depth * 8); panel < end; panel += 8, strip += 8)
        {
            Vector512<double> t = Load(strip), m = Load(strip + stripStride), b = Load(strip + (2 * stripStride));
            var x = Create(panel[0]);
            t0 = Less(t, x, t0); m0 = Less(m, x, m0); b0 = Less(b, x, b0);
            x = Create(panel[1]);
            t1 = Less(t, x, t1); m1 = Less(m, x, m1); b1 = Less(b, x, b1);
            x = Create(panel[2]);
            t2 = Less(t, x, t2); m2 = Less(m, x, m2); b2 = Less(b, x, b2);
            x = Create(panel[3]);
            t3 = Less(t, x, t3); m3 = Less(m, x, m3); b3 = Less(b, x, b3);
            x = Create(panel[4]);
            t4 = Less(t, x, t4); m4 = Less(m, x, m4); b4 = Less(b, x, b4);
            x = Create(panel[5]);
            t5 = Less(t, x, t5); m5 = Less(m, x, m5); b5 = Less(b, x, b5);
            x = Create(panel[6]);
            t6 = Less(t, x, t6); m6 = Less(m, x, m6); b6 = Less(b, x, b6);
            x = Create(panel[7]);
            t7 = Less(t, x, t7); m7 = Less(m, x, m7); b7 = Less(b, x, b7);
        }

        t0.Store(top); m0.Store(middle); b0.Store(bottom);
        t1.Store(top + step); m1.Store(middle + step); b1.Store(bottom + step);
        t2.Store(top + (2 * step)); m2.Store(middle + (2 * step)); b2.Store(bottom + (2 * step));
        t3.Store(top + (3 * step)); m3.Store(middle + (3 * step)); b3.Store(bottom + (3 * step));
        t4.Store(top + (4 * step)); m4.Store(middle + (4 * step)); b4.Store(bottom + (4 * step));
        t5.Store(top + (5 * step)); m5.Store(middle + (5 * step)); b5.Store(bottom + (5 * step));
        t6.Store(top + (6 * step)); m6.Store(middle + (6 * step)); b6.Store(bottom + (6 * step));
        t7.Store(top + (7 * step)); m7.Store(middle + (7 * step)); b7.Store(bottom + (7 * step));
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void SubtractFourColumns<T, TValue>(
        TValue* strip, nint stripStride, TValue* panel, int depth, TValue* tile, nint vectorStride, nint step)
        where T : unmanaged, ILanes<T, TValue>
        where TValue : unmanaged, IFloatingPointIeee754<TValue>
    {
        TValue* top = tile, middle = tile + vectorStride, bottom = middle + vectorStride;
        T t0 = T.Load(top), m0 = T.Load(middle), b0 = T.Load(bottom);
        T t1 = T.Load(top + step), m1 = T.Load(middle + step), b1 = T.Load(bottom + step);
        T t2 = T.Load(top + (2 * step)), m2 = T.Load(middle + (2 * step)), b2 = T.Load(bottom + (2 * step));
        T t3 = T.Load(top + (3 * step)), m3 = T.Load(middle + (3 * step)), b3 = T.Load(bottom + (3 * step));
        for (var end = panel + (depth * T.Width); panel < end; panel += T.Width, strip += T.Width)
        {
            T t = T.Load(strip), m = T.Load(strip + stripStride), b = T.Load(strip + (2 * stripStride));
            var x = T.Broadcast(panel[0]);
            t0 = T.SubtractProduct(t0, t, x); m0 = T.SubtractProduct(m0, m, x); b0 = T.SubtractProduct(b0, b, x);
            x = T.Broadcast(panel[1]);
            t1 = T.SubtractProduct(t1, t, x); m1 = T.SubtractProduct(m1, m, x); b1 = T.SubtractProduct(b1, b, x);
            x = T.Broadcast(panel[2]);
            t2 = T.SubtractProduct(t2, t, x); m2 = T.SubtractProduct(m2, m, x); b2 = T.SubtractProduct(b2, b, x);
            x = T.Broadcast(panel[3]);
            t3 = T.SubtractProduct(t3, t, x); m3 = T.SubtractProduct(m3, m, x); b3 = T.SubtractProduct(b3, b, x);
        }

        T.Store(t0, top); T.Store(m0, middle); T.Store(b0, bottom);
        T.Store(t1, top + step); T.Store(m1, middle + step); T.Store(b1, bottom + step);
        T.Store(t2, top + (2 * step)); T.Store(m2, middle + (2 * step)); T.Store(b2, bottom + (2 * step));
        T.Store(t3, top + (3 * step)); T.Store(m3, middle + (3 * step)); T.Store(b3, bottom + (3 * step));
    }

    /// <summary>Half of each panel's rows.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Subtract6By4(double* strip, nint stripStride, double* panel, int depth, double* tile, nint vectorStride, nint step)
    {
        double* top = tile, middle = tile + vectorStride, bottom = middle + vectorStride;
        Vector128<double> t0 = Vector128.Load(top), m0 = Vector128.Load(middle), b0 = Vector128.Load(bottom);
        Vector128<double> t1 = Vector128.Load(top + step), m1 = Vector128.Load(middle + step), b1 = Vector128.Load(bottom + step);
        Vector128<double> t2 = Vector128.Load(top + (2 * step)), m2 = Vector128.Load(middle + (2 * step)),
            b2 = Vector128.Load(bottom + (2 * step));
        Vector128<double> t3 = Vector128.Load(top + (3 * step)), m3 = Vector128.Load(middle + (3 * step)),
            b3 = Vector128.Load(bottom + (3 * step));
        for (var end = panel + (depth * 4); panel < end; panel += 4, strip += 4)
        {
            Vector128<double> t = Vector128.Load(strip), m = Vector128.Load(strip + stripStride),
                b = Vector128.Load(strip + (2 * stripStride));
            var x = Vector128.Create(-panel[0]);
            t0 = More(t, x, t0); m0 = More(m, x, m0); b0 = More(b, x, b0);
            x = Vector128.Create(-panel[1]);
            t1 = More(t, x, t1); m1 = More(m, x, m1); b1 = More(b, x, b1);
            x = Vector128.Create(-panel[2]);
            t2 = More(t, x, t2); m2 = More(m, x, m2); b2 = More(b, x, b2);
            x = Vector128.Create(-panel[3]);
            t3 = More(t, x, t3); m3 = More(m, x, m3); b3 = More(b, x, b3);
        }

        t0.Store(top); m0.Store(middle); b0.Store(bottom);
        t1.Store(top + step); m1.Store(middle + step); b1.Store(bottom + step);
        t2.Store(top + (2 * step)); m2.Store(middle + (2 * step)); b2.Store(bottom + (2 * step));
        t3.Store(top + (3 * step)); m3.Store(middle + (3 * step)); b3.Store(bottom + (3 * step));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Less(Vector512<double> left, Vector512<double> right, Vector512<double> sum) =>
        Avx512F.FusedMultiplyAddNegated(left, right, sum);

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> More(Vector128<double> left, Vector128<double> right, Vector128<double> sum) =>
        Vector128.FusedMultiplyAdd(left, right, sum);
}
