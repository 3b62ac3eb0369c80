using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Products of two matrices, neither of which is packed first. Each entry is one sum in order, whatever the width.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>target[i, j] += Σ left[i × stride + places[k]] × right[firstRight + k, j], for every row of the target.</summary>
    /// <remarks>The places must ascend. Leaving some out skips the columns of <paramref name="left"/> that would meet zeros.</remarks>
    [MethodImpl(AggressiveOptimization)]
    public static void Add(
        ReadOnlySpan<double> left, int stride, ReadOnlySpan<int> places, DenseMatrix right, int firstRight, DenseMatrix target)
    {
        if (places.IsEmpty || target.Rows == 0)
        {
            return;
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(((long)(target.Rows - 1) * stride) + places[^1], left.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRight + places.Length, right.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Columns, target.Columns);
        fixed (double* rows = left)
        fixed (int* at = places)
        {
            var operands = new Operands(at, places.Length, right.Start + ((nint)firstRight * right.Stride), right.Stride, stride);
            if (Lanes512.IsSupported)
            {
                Add<Lanes512>(rows, operands, target);
            }
            else if (Lanes256.IsSupported)
            {
                Add<Lanes256>(rows, operands, target);
            }
            else
            {
                Add<Lanes128>(rows, operands, target);
            }
        }

        GC.KeepAlive(right);
        GC.KeepAlive(target);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Add<T>(double* left, in Operands operands, DenseMatrix target)
        where T : unmanaged, ILanes<T>
    {
        var (width, whole) = (AlignedBuffer.RoundUp(target.Columns, T.Width), target.Rows & ~3);
        for (int column = 0, vectors; column < width; column += vectors * T.Width)
        {
            vectors = width - column >= 3 * T.Width ? 3 : 1;
            for (var row = 0; row < whole; row += 4)
            {
                var tile = target.Start + ((nint)row * target.Stride) + column;
                if (vectors == 3)
                {
                    AddFourByThree<T>(left + (row * operands.LeftStride), operands, column, tile, target.Stride);
                }
                else
                {
                    AddFourByOne<T>(left + (row * operands.LeftStride), operands, column, tile, target.Stride);
                }
            }
        }

        for (var row = whole; row < target.Rows; row++)
        {
            for (var step = 0; step < operands.Depth; step++)
            {
                Vectors.AddScaled(
                    left[(row * operands.LeftStride) + operands.Places[step]],
                    new ReadOnlySpan<double>(operands.Right + (step * operands.RightStride), target.Columns), target.Row(row));
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddFourByThree<T>(double* left, in Operands operands, nint column, double* tile, nint step)
        where T : unmanaged, ILanes<T>
    {
        nint width = T.Width, rightStride = operands.RightStride;
        double* l1 = left + operands.LeftStride, l2 = l1 + operands.LeftStride, l3 = l2 + operands.LeftStride;
        T a0 = T.Load(tile), b0 = T.Load(tile + width), c0 = T.Load(tile + (2 * width));
        T a1 = T.Load(tile += step), b1 = T.Load(tile + width), c1 = T.Load(tile + (2 * width));
        T a2 = T.Load(tile += step), b2 = T.Load(tile + width), c2 = T.Load(tile + (2 * width));
        T a3 = T.Load(tile += step), b3 = T.Load(tile + width), c3 = T.Load(tile + (2 * width));
        var right = operands.Right + column;
        for (int* place = operands.Places, end = place + operands.Depth; place < end; place++, right += rightStride)
        {
            nint at = *place;
            T a = T.Load(right), b = T.Load(right + width), c = T.Load(right + (2 * width)), x = T.Broadcast(left[at]);
            a0 = T.AddProduct(a0, x, a); b0 = T.AddProduct(b0, x, b); c0 = T.AddProduct(c0, x, c);
            x = T.Broadcast(l1[at]);
            a1 = T.AddProduct(a1, x, a); b1 = T.AddProduct(b1, x, b); c1 = T.AddProduct(c1, x, c);
            x = T.Broadcast(l2[at]);
            a2 = T.AddProduct(a2, x, a); b2 = T.AddProduct(b2, x, b); c2 = T.AddProduct(c2, x, c);
            x = T.Broadcast(l3[at]);
            a3 = T.AddProduct(a3, x, a); b3 = T.AddProduct(b3, x, b); c3 = T.AddProduct(c3, x, c);
        }

        T.Store(a3, tile); T.Store(b3, tile + width); T.Store(c3, tile + (2 * width));
        T.Store(a2, tile -= step); T.Store(b2, tile + width); T.Store(c2, tile + (2 * width));
        T.Store(a1, tile -= step); T.Store(b1, tile + width); T.Store(c1, tile + (2 * width));
        T.Store(a0, tile -= step); T.Store(b0, tile + width); T.Store(c0, tile + (2 * width));
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddFourByOne<T>(double* left, in Operands operands, nint column, double* tile, nint step)
        where T : unmanaged, ILanes<T>
    {
        double* l1 = left + operands.LeftStride, l2 = l1 + operands.LeftStride, l3 = l2 + operands.LeftStride;
        T a0 = T.Load(tile), a1 = T.Load(tile + step), a2 = T.Load(tile + (2 * step)), a3 = T.Load(tile + (3 * step));
        var right = operands.Right + column;
        for (int* place = operands.Places, end = place + operands.Depth; place < end; place++, right += operands.RightStride)
        {
            var a = T.Load(right);
            a0 = T.AddProduct(a0, T.Broadcast(left[*place]), a); a1 = T.AddProduct(a1, T.Broadcast(l1[*place]), a);
            a2 = T.AddProduct(a2, T.Broadcast(l2[*place]), a); a3 = T.AddProduct(a3, T.Broadcast(l3[*place]), a);
        }

        T.Store(a0, tile); T.Store(a1, tile + step); T.Store(a2, tile + (2 * step)); T.Store(a3, tile + (3 * step));
    }

    private readonly struct Operands(int* places, int depth, double* right, nint rightStride, nint leftStride)
    {
        public readonly int* Places = places;
        public readonly int Depth = depth;
        public readonly double* Right = right;
        public readonly nint RightStride = rightStride;
        public readonly nint LeftStride = leftStride;
    }
}
