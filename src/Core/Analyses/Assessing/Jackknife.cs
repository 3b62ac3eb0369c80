using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>
/// Standard errors from leaving out one part of the rows at a time. That needs no more of a family than its own scores, and holds for
/// any weights and for rows that belong together.
/// </summary>
internal sealed class Jackknife
{
    /// <summary>The rows of all replicates together. Beyond it, units are left out in random batches.</summary>
    private const int Budget = 1_000_000;

    private const int FewestParts = 50;

    private readonly int[] _parts;

    /// <param name="units">For each row, its independent unit. They are numbered from 0 without gaps.</param>
    public Jackknife(int[] units)
    {
        int[] places = [.. Enumerable.Range(0, units.Max() + 1)];
        new SeededRandom(places.Length).Shuffle<int>(places);
        Parts = Math.Min(places.Length, Math.Max(FewestParts, Budget / units.Length));
        _parts = Array.ConvertAll(units, unit => places[unit] % Parts);
    }

    public int Parts { get; }

    /// <summary>Half the width of an interval, in standard errors.</summary>
    public double Reach(double level) => Parts < 2 ? double.NaN : StudentT.InvCDF(0, 1, Parts - 1, (1 + level) / 2);

    /// <summary>Of each statistic; NaN for one that some replicate lacks.</summary>
    public double[] Errors(int[] rows, Func<int[], double[]> statistics)
    {
        var replicates = new double[Parts][];
        Parallel.For(0, Parts, part => replicates[part] = statistics(Array.FindAll(rows, row => _parts[row] != part)));
        return [.. replicates[0].Select((_, place) =>
        {
            var mean = replicates.Average(values => values[place]);
            return Math.Sqrt(replicates.Sum(values => (values[place] - mean) * (values[place] - mean)) * (Parts - 1) / Parts);
        })];
    }
}
