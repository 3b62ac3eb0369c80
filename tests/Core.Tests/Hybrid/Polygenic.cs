using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Hybrid;

internal static class Polygenic
{
    /// <summary>
    /// Columns that share twelve factors, of which every tenth is mostly 0. Their small effects together have about the variance
    /// <paramref name="background"/>, the first column also has the slope <paramref name="large"/>, and the noise has variance 1.
    /// </summary>
    public static Sample Sample(int seed, int rows, int columns, double large, double background = 2)
    {
        var random = new SeededRandom(seed, 2);
        double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
        double[] Row(double[] factors) => [.. Normals(columns).Select((own, column) =>
            column % 10 == 9 ? (own > 1.5 ? own : 0) : (0.8 * own) + (0.6 * factors[column % 12]))];
        double[] slopes =
            [.. Normals(columns).Select((slope, column) => (slope * Math.Sqrt(background / columns)) + (column == 0 ? large : 0))];
        double[][] x = [.. Enumerable.Range(0, rows).Select(_ => Row(Normals(12)))];
        double[] y = [.. x.Select(row => 3 + row.Zip(slopes, (value, slope) => value * slope).Sum() + random.NextNormal())];
        return new(x, y, new GroupLayout([.. Enumerable.Repeat(1, columns)], new bool[columns]));
    }
}
