using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// exp and log, within two units of the last place. The runtime's differ between systems. These use only operations that
/// IEEE 754 defines exactly, lane by lane, so every processor gives the same bits.
/// </summary>
internal static class Elementary
{
    // log 2 in two parts. The first has trailing zeros, so that its whole multiples are exact.
    private const double Log2High = 0.6931471803691238, Log2Low = 1.9082149292705877e-10;

    /// <summary>Adding 1.5 × 2⁵² rounds to a whole number, and leaves that in the low bits.</summary>
    private const double Rounder = 6755399441055744;

    private const int Bias = 1023, FractionBits = 52;

    private interface IFunction
    {
        static abstract Vector<double> Of(Vector<double> x);
    }

    public static double Exp(double x) => Exponential.Of(new(x))[0];

    public static double Log(double x) => Logarithm.Of(new(x))[0];

    public static void Exp(Span<double> values) => Apply<Exponential>(values);

    public static void Log(Span<double> values) => Apply<Logarithm>(values);

    [MethodImpl(AggressiveOptimization)]
    private static void Apply<T>(Span<double> values)
        where T : struct, IFunction
    {
        foreach (ref var some in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            some = T.Of(some);
        }

        foreach (ref var value in values[^(values.Length % Vector<double>.Count)..])
        {
            value = T.Of(new(value))[0];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Horner(Vector<double> sum, Vector<double> x, double first, double second, double third)
    {
        sum = Vector.FusedMultiplyAdd(sum, x, new(first));
        sum = Vector.FusedMultiplyAdd(sum, x, new(second));
        return Vector.FusedMultiplyAdd(sum, x, new(third));
    }

    /// <summary>With x = k log 2 + r, Taylor's series for r times 2ᵏ.</summary>
    private readonly struct Exponential : IFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Vector<double> Of(Vector<double> x)
        {
            var bounded = Vector.Min(Vector.Max(x, new(-750)), new(750));
            var rounded = Vector.FusedMultiplyAdd(bounded, new(1.4426950408889634), new(Rounder));
            var k = rounded - new Vector<double>(Rounder);
            var r = Vector.FusedMultiplyAdd(k, new(-Log2Low), Vector.FusedMultiplyAdd(k, new(-Log2High), bounded));
            var sum = Horner(new(1.0 / 6227020800), r, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800);
            sum = Horner(Horner(sum, r, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040), r, 1.0 / 720, 1.0 / 120, 1.0 / 24);
            sum = Vector.FusedMultiplyAdd(Horner(sum, r, 1.0 / 6, 1.0 / 2, 1), r, Vector<double>.One);

            // In two halves, so that results overflow and underflow as they should.
            var power = Vector.AsVectorInt64(rounded) - Vector.AsVectorInt64(new Vector<double>(Rounder));
            var half = power >> 1;
            return sum * PowerOfTwo(half) * PowerOfTwo(power - half);
        }

        [MethodImpl(AggressiveInlining)]
        private static Vector<double> PowerOfTwo(Vector<long> power) =>
            Vector.AsVectorDouble((power + new Vector<long>(Bias)) << FractionBits);
    }

    /// <summary>With x = 2ᵏm and m near 1, k log 2 + 2 atanh((m − 1) / (m + 1)).</summary>
    private readonly struct Logarithm : IFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Vector<double> Of(Vector<double> x)
        {
            const long RootOfHalf = 0x3FE6A09E667F3BCD, Lift = 60;
            var isTiny = Vector.LessThan(x, new(1e-300));
            var bits = Vector.AsVectorInt64(Vector.ConditionalSelect(isTiny, x * (1L << (int)Lift), x));
            var power = (bits - new Vector<long>(RootOfHalf)) >> FractionBits;
            var f = Vector.AsVectorDouble(bits - (power << FractionBits)) - Vector<double>.One;
            var k = Vector.ConvertToDouble(power - (isTiny & new Vector<long>(Lift)));
            var s = f / (f + new Vector<double>(2));
            var square = s * s;
            var sum = Horner(Horner(new(2.0 / 21), square, 2.0 / 19, 2.0 / 17, 2.0 / 15), square, 2.0 / 13, 2.0 / 11, 2.0 / 9);
            sum = Horner(sum, square, 2.0 / 7, 2.0 / 5, 2.0 / 3);

            // 2s = f − sf, which keeps the leading term exact.
            var near = Vector.FusedMultiplyAdd(s, Vector.FusedMultiplyAdd(sum, square, -f), f);
            var result = Vector.FusedMultiplyAdd(k, new(Log2High), Vector.FusedMultiplyAdd(k, new(Log2Low), near));
            var isOrdinary = Vector.GreaterThan(x, Vector<double>.Zero) & Vector.LessThan(x, new(double.PositiveInfinity));
            var limit = Vector.ConditionalSelect(Vector.Equals(x, Vector<double>.Zero), new(double.NegativeInfinity), Vector.SquareRoot(x));
            return Vector.ConditionalSelect(isOrdinary, result, limit);
        }
    }
}
