using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Matrix-vector products. Sums always run in eight lanes, whatever the processor's width.</summary>
internal static unsafe class Vectors
{
    private const int Lanes = 8;

    [MethodImpl(AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double product = 0;
        Dots(left, 0, right[..left.Length], new Span<double>(ref product));
        return product;
    }

    /// <summary>The squared norm of a few values, such as one group's.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double SumOfSquares(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (var value in values)
        {
            sum += value * value;
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(SumOfSquares(values));

    /// <summary>target += factor × source.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target) =>
        AddRows(source, 0, new ReadOnlySpan<double>(in factor), target[..source.Length]);

    /// <summary>values *= factors, entry by entry.</summary>
    public static void Multiply(Span<double> values, ReadOnlySpan<double> factors) => Multiply(values, factors, values);

    /// <summary>products = values × factors, entry by entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> products)
    {
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values);
        var wholeFactors = MemoryMarshal.Cast<double, Vector<double>>(factors[..values.Length]);
        var wholeProducts = MemoryMarshal.Cast<double, Vector<double>>(products[..values.Length]);
        for (var index = 0; index < whole.Length; index++)
        {
            wholeProducts[index] = whole[index] * wholeFactors[index];
        }

        for (var index = whole.Length * Vector<double>.Count; index < values.Length; index++)
        {
            products[index] = values[index] * factors[index];
        }
    }

    /// <summary>values += offset.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Shift(Span<double> values, double offset)
    {
        foreach (ref var some in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            some += new Vector<double>(offset);
        }

        foreach (ref var value in values[^(values.Length % Vector<double>.Count)..])
        {
            value += offset;
        }
    }

    /// <summary>products[r] = row r · vector, where row r starts at <c>rows[r * stride]</c>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Dots(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> vector, Span<double> products)
    {
        RequireRows(rows, stride, products.Length, vector.Length);
        fixed (double* matrix = rows, x = vector, results = products)
        {
            if (Lanes512.IsSupported)
            {
                Dots<Lanes512>(matrix, stride, products.Length, x, vector.Length, results);
            }
            else if (Lanes256.IsSupported)
            {
                Dots<Twice<Lanes256>>(matrix, stride, products.Length, x, vector.Length, results);
            }
            else
            {
                Dots<Twice<Twice<Lanes128>>>(matrix, stride, products.Length, x, vector.Length, results);
            }
        }
    }

    /// <summary>target += Σ factors[r] × row r, where row r starts at <c>rows[r * stride]</c>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddRows(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> factors, Span<double> target)
    {
        RequireRows(rows, stride, factors.Length, target.Length);
        fixed (double* matrix = rows, weights = factors, sum = target)
        {
            if (Lanes512.IsSupported)
            {
                AddRows<Lanes512>(matrix, stride, factors.Length, weights, target.Length, sum);
            }
            else if (Lanes256.IsSupported)
            {
                AddRows<Lanes256>(matrix, stride, factors.Length, weights, target.Length, sum);
            }
            else
            {
                AddRows<Twice<Lanes128>>(matrix, stride, factors.Length, weights, target.Length, sum);
            }
        }
    }

    /// <summary>
    /// <see cref="Dots"/> and then <see cref="AddRows"/>, with the same bits, but reading each row once. The rows have no gaps between
    /// them, and are whole cache lines long.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void DotsAndAddRows(
        ReadOnlySpan<double> rows, ReadOnlySpan<double> vector, Span<double> products, ReadOnlySpan<double> factors, Span<double> target)
    {
        var (length, whole) = (vector.Length, products.Length & ~3);
        ArgumentOutOfRangeException.ThrowIfNotEqual(length % Lanes, 0);
        fixed (double* matrix = rows[..(whole * length)], x = vector, results = products)
        fixed (double* weights = factors[..whole], sum = target[..length])
        {
            for (nint row = 0; row < whole; row += 4)
            {
                if (Lanes512.IsSupported)
                {
                    DotsAndAddFour<Lanes512>(matrix + (row * length), x, length, results + row, weights + row, sum);
                }
                else if (Lanes256.IsSupported)
                {
                    DotsAndAddFour<Twice<Lanes256>>(matrix + (row * length), x, length, results + row, weights + row, sum);
                }
                else
                {
                    DotsAndAddFour<Twice<Twice<Lanes128>>>(matrix + (row * length), x, length, results + row, weights + row, sum);
                }
            }
        }

        if (whole < products.Length)
        {
            Dots(rows[(whole * length)..], length, vector, products[whole..]);
            AddRows(rows[(whole * length)..], length, factors[whole..products.Length], target[..length]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void DotsAndAddFour<T>(double* rows, double* vector, nint length, double* products, double* factors, double* target)
        where T : unmanaged, ILanes<T>
    {
        double* r1 = rows + length, r2 = r1 + length, r3 = r2 + length;
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint i = 0; i < length; i += Lanes)
        {
            T x = T.Load(vector + i), sum = T.Load(target + i), entries = T.Load(rows + i);
            sum = T.AddProduct(sum, T.Broadcast(factors[0]), entries); s0 = T.AddProduct(s0, x, entries);
            entries = T.Load(r1 + i);
            sum = T.AddProduct(sum, T.Broadcast(factors[1]), entries); s1 = T.AddProduct(s1, x, entries);
            entries = T.Load(r2 + i);
            sum = T.AddProduct(sum, T.Broadcast(factors[2]), entries); s2 = T.AddProduct(s2, x, entries);
            entries = T.Load(r3 + i);
            sum = T.AddProduct(sum, T.Broadcast(factors[3]), entries); s3 = T.AddProduct(s3, x, entries);
            T.Store(sum, target + i);
        }

        (products[0], products[1], products[2], products[3]) = (T.Sum(s0), T.Sum(s1), T.Sum(s2), T.Sum(s3));
    }

    [MethodImpl(AggressiveInlining)]
    private static void RequireRows(ReadOnlySpan<double> rows, int stride, int count, int length) =>
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count == 0 ? 0 : ((long)(count - 1) * stride) + length, rows.Length);

    [MethodImpl(AggressiveOptimization)]
    private static void Dots<T>(double* rows, nint stride, int count, double* vector, nint length, double* products)
        where T : unmanaged, ILanes<T>
    {
        var whole = length & ~(Lanes - 1);
        var row = 0;
        for (; row + 4 <= count; row += 4)
        {
            double* r0 = rows + (row * stride), r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            T s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint i = 0; i < whole; i += Lanes)
            {
                var x = T.Load(vector + i);
                s0 = T.AddProduct(s0, x, T.Load(r0 + i));
                s1 = T.AddProduct(s1, x, T.Load(r1 + i));
                s2 = T.AddProduct(s2, x, T.Load(r2 + i));
                s3 = T.AddProduct(s3, x, T.Load(r3 + i));
            }

            products[row] = T.Sum(s0);
            products[row + 1] = T.Sum(s1);
            products[row + 2] = T.Sum(s2);
            products[row + 3] = T.Sum(s3);
        }

        for (; row < count; row++)
        {
            var entries = rows + (row * stride);
            T sum = default;
            for (nint i = 0; i < whole; i += Lanes)
            {
                sum = T.AddProduct(sum, T.Load(vector + i), T.Load(entries + i));
            }

            products[row] = T.Sum(sum);
        }

        for (var i = whole; i < length; i++)
        {
            for (row = 0; row < count; row++)
            {
                products[row] = Math.FusedMultiplyAdd(vector[i], rows[(row * stride) + i], products[row]);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddRows<T>(double* rows, nint stride, int count, double* factors, nint length, double* target)
        where T : unmanaged, ILanes<T>
    {
        var whole = length & ~(T.Width - 1);
        var row = 0;
        for (; row + 4 <= count; row += 4)
        {
            double* r0 = rows + (row * stride), r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            T f0 = T.Broadcast(factors[row]), f1 = T.Broadcast(factors[row + 1]);
            T f2 = T.Broadcast(factors[row + 2]), f3 = T.Broadcast(factors[row + 3]);
            for (nint i = 0; i < whole; i += T.Width)
            {
                var sum = T.AddProduct(T.AddProduct(T.Load(target + i), f0, T.Load(r0 + i)), f1, T.Load(r1 + i));
                T.Store(T.AddProduct(T.AddProduct(sum, f2, T.Load(r2 + i)), f3, T.Load(r3 + i)), target + i);
            }
        }

        for (; row < count; row++)
        {
            var entries = rows + (row * stride);
            var factor = T.Broadcast(factors[row]);
            for (nint i = 0; i < whole; i += T.Width)
            {
                T.Store(T.AddProduct(T.Load(target + i), factor, T.Load(entries + i)), target + i);
            }
        }

        for (var i = whole; i < length; i++)
        {
            var sum = target[i];
            for (row = 0; row < count; row++)
            {
                sum = Math.FusedMultiplyAdd(factors[row], rows[(row * stride) + i], sum);
            }

            target[i] = sum;
        }
    }
}
