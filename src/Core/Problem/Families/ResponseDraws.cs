using System.Globalization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>Random numbers for simulated responses.</summary>
internal static class ResponseDraws
{
    private const double CensoringRate = 0.3;

    /// <summary>Above this mean, the chance that half as many arrivals outlast it is below 1e-27.</summary>
    private const double LargeMean = 400;

    /// <summary>To six decimals, so that a short file still holds the exact truth.</summary>
    public static double Round(double value) => Math.Round(value * 1e6) / 1e6;

    /// <summary>The arrivals of a unit Poisson process up to the mean. The wait for many at once is a gamma draw.</summary>
    public static double Count(double mean, SeededRandom random)
    {
        double count = 0;
        while (mean > LargeMean)
        {
            var arrivals = Math.Floor(mean / 2);
            (count, mean) = (count + arrivals, mean - new Variates(random).Gamma(arrivals));
        }

        while ((mean -= Exponential(random)) > 0)
        {
            count++;
        }

        return count;
    }

    /// <summary>To seven digits and not to six decimals, which would make the shortest times 0.</summary>
    public static (double Time, bool IsEvent) CensoredTime(double hazard, SeededRandom random)
    {
        var (failure, censoring) = (Exponential(random) / hazard, Exponential(random) / CensoringRate);
        var text = Math.Min(failure, censoring).ToString("G7", CultureInfo.InvariantCulture);
        return (double.Parse(text, CultureInfo.InvariantCulture), failure <= censoring);
    }

    private static double Exponential(SeededRandom random) => -Elementary.Log(random.NextUniform());
}
