using System.Numerics;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>
/// Finds a value by its rank among values that no one process holds. A range of doubles is cut into bins by their bits, and the
/// bin with that rank is the next range, so eight passes at most leave a single value. A histogram is four numbers for each bin in
/// use: its place, its count, and its least and greatest value.
/// </summary>
internal static class ValueHistogram
{
    private const int Bits = 8;
    private const int Fields = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(ReadOnlySpan<double> values, double low, double high)
    {
        var (origin, span) = (Ordinal(low), Ordinal(high) - Ordinal(low));
        var shift = Math.Max(0, 64 - Bits - BitOperations.LeadingZeroCount(span));
        var bins = new (int Count, double Least, double Greatest)[1 << Bits];
        Array.Fill(bins, (0, high, low));
        foreach (var value in values)
        {
            if (Ordinal(value) - origin is var distance && distance <= span)
            {
                ref var bin = ref bins[distance >> shift];
                bin = (bin.Count + 1, double.MinNative(bin.Least, value), double.MaxNative(bin.Greatest, value));
            }
        }

        return [.. bins.SelectMany((bin, place) => bin.Count > 0 ? new[] { place, bin.Count, bin.Least, bin.Greatest } : [])];
    }

    /// <summary>Exact, so the order of merging leaves no trace.</summary>
    public static double[] Merge(double[] first, double[] second)
    {
        var merged = new List<double>(Math.Min(first.Length + second.Length, Fields << Bits));
        for (ReadOnlySpan<double> a = first, b = second; !a.IsEmpty || !b.IsEmpty;)
        {
            var order = a.IsEmpty ? 1 : b.IsEmpty ? -1 : a[0].CompareTo(b[0]);
            merged.AddRange(order == 0 ? [a[0], a[1] + b[1], Math.Min(a[2], b[2]), Math.Max(a[3], b[3])] : (order < 0 ? a : b)[..Fields]);
            a = order <= 0 ? a[Fields..] : a;
            b = order >= 0 ? b[Fields..] : b;
        }

        return [.. merged];
    }

    public static long Count(double[] histogram) => (long)histogram.Where((_, index) => index % Fields == 1).Sum();

    /// <summary>Null where <paramref name="histogramOf"/> does not know a range's histogram yet.</summary>
    public static double? ValueAt(long rank, double low, double high, Func<double, double, double[]?> histogramOf)
    {
        while (low < high)
        {
            if (histogramOf(low, high) is not { } bins)
            {
                return null;
            }

            var at = 0;
            for (; rank >= bins[at + 1]; at += Fields)
            {
                rank -= (long)bins[at + 1];
            }

            (low, high) = (bins[at + 2], bins[at + 3]);
        }

        return low;
    }

    /// <summary>Rises with the value. Both zeros share one, and NaN lies beyond the infinities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Ordinal(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }
}
