using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>Summaries of a whole column of finite numbers.</summary>
internal static class ColumnStatistics
{
    /// <summary>Summed as differences from the first value, so that 1e9 + noise keeps its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (var value in x)
        {
            sum += value - x[0];
        }

        return x[0] + (sum / x.Length);
    }

    /// <summary>With the divisor n − 1, as R's scale().</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double StandardDeviation(ReadOnlySpan<double> x, double mean)
    {
        double squares = 0;
        foreach (var value in x)
        {
            squares += (value - mean) * (value - mean);
        }

        return Math.Sqrt(squares / (x.Length - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Least, double Greatest) Range(ReadOnlySpan<double> x)
    {
        double least = x[0], greatest = x[0];
        foreach (var value in x)
        {
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }

        return (least, greatest);
    }

    /// <summary>The number of distinct values, or <paramref name="most"/> where there are more.</summary>
    public static int CountDistinct(ReadOnlySpan<double> x, int most)
    {
        var seen = new HashSet<long>();
        for (var row = 0; row < x.Length && seen.Count < most; row++)
        {
            seen.Add(Cell.Key(x[row]));
        }

        return seen.Count;
    }

    /// <summary>R's default quantiles (type 7) that cut x into <paramref name="count"/> + 1 equal parts. Reorders x.</summary>
    public static double[] InnerQuantiles(Span<double> x, int count)
    {
        var quantiles = new double[count];
        for (int cut = 0, settled = 0; cut < count; cut++)
        {
            var (rank, remainder) = Math.DivRem((x.Length - 1L) * (cut + 1), count + 1);
            Select(x[settled..], (int)rank - settled);
            settled = (int)rank;
            var next = remainder == 0 ? x[settled] : Range(x[(settled + 1)..]).Least;
            quantiles[cut] = x[settled] + ((next - x[settled]) * remainder / (count + 1));
        }

        return quantiles;
    }

    /// <summary>The quantiles of so many values, of which <paramref name="valueAt"/> gives the one of a rank, from 0.</summary>
    public static double[] InnerQuantiles(long values, Func<long, double> valueAt, int count) =>
    [
        .. Enumerable.Range(1, count).Select(cut =>
        {
            var (rank, remainder) = Math.DivRem((values - 1) * cut, count + 1);
            var (value, next) = (valueAt(rank), valueAt(rank + Math.Sign(remainder)));
            return value + ((next - value) * remainder / (count + 1));
        }),
    ];

    /// <summary>
    /// Hoare's selection: puts the value of that rank in its place, with none greater before it and none less after.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Select(Span<double> x, int rank)
    {
        var random = new SeededRandom(x.Length);
        for (int low = 0, high = x.Length - 1; low < high;)
        {
            var pivot = x[low + random.NextIndex(high - low + 1)];
            int left = low, right = high;
            while (left <= right)
            {
                while (x[left] < pivot)
                {
                    left++;
                }

                while (x[right] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (x[left], x[right]) = (x[right], x[left]);
                    left++;
                    right--;
                }
            }

            low = right < rank ? left : low;
            high = rank < left ? right : high;
        }
    }
}
