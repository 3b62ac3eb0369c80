using System.Runtime.CompilerServices;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>A few numbers that are nearly the same for two columns if one is a + b times the other.</summary>
/// <param name="Projections">
/// The sizes of random projections of the standardised column. Between two columns, each differs by about their root mean square
/// difference.
/// </param>
/// <param name="Error">How far rounding may have moved the standardised column, as a root mean square.</param>
/// <param name="IsNominal">Whether the values only name a factor's levels, so that no number is a copy of them.</param>
internal sealed record ColumnSketch(float[] Projections, double Error, bool IsNominal)
{
    /// <summary>Covers single precision, and the arithmetic here.</summary>
    public const double LeastError = 1e-6;

    private const int Size = 8;

    /// <summary><paramref name="x"/> is not constant. <paramref name="inheritedError"/> is that of its source column.</summary>
    public static ColumnSketch OfNumbers(ReadOnlySpan<double> x, double inheritedError)
    {
        var (mean, spread) = Moments(x);
        return new(Project(x, mean, spread), Math.Max(LeastError, Math.Max(inheritedError, Rounding.RelativeError(x, spread))), false);
    }

    /// <summary>Renumbers the levels in <paramref name="x"/>. A factor of two levels is one dummy, which a number can copy.</summary>
    public static ColumnSketch OfLevels(Span<double> x)
    {
        var levels = NumberByAppearance(x);
        var (mean, spread) = Moments(x);
        return new(Project(x, mean, spread), LeastError, levels > 2);
    }

    public static (double Mean, double Spread) Moments(ReadOnlySpan<double> x)
    {
        var mean = ColumnStatistics.Mean(x);
        return (mean, ColumnStatistics.StandardDeviation(x, mean));
    }

    /// <summary>Makes two factors equal that differ only in their levels' names, and returns the number of levels.</summary>
    public static int NumberByAppearance(Span<double> x)
    {
        var codes = new Dictionary<long, int>();
        foreach (ref var value in x)
        {
            var key = Cell.Key(value);
            value = codes.TryAdd(key, codes.Count) ? codes.Count - 1 : codes[key];
        }

        return codes.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Project(ReadOnlySpan<double> x, double mean, double spread)
    {
        Span<double> sums = stackalloc double[Size];
        for (var row = 0; row < x.Length; row++)
        {
            // One hash of the row's number gives a byte, and so a weight, for each projection.
            var bits = (ulong)(row + 1) * 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
            bits ^= bits >> 32;
            var value = x[row] - mean;
            for (var projection = 0; projection < Size; projection++, bits >>= 8)
            {
                sums[projection] += value * ((byte)bits - 127.5);
            }
        }

        var scale = spread * Math.Sqrt(x.Length * (256.0 * 256 / 12));
        return [.. sums.ToArray().Select(sum => (float)Math.Abs(sum / scale))];
    }
}
