using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Sets;

/// <summary>
/// The evidence for an effect of a group, from its χ² and its rank r. The effect has Zellner's prior with log(1 + g) uniform, and
/// Laplace's method integrates over g: log BF = (χ² − r − r log(χ²/r) − log r) / 2, less a constant.
/// </summary>
internal sealed class BayesFactors(int count, int largestRank)
{
    /// <summary>The logarithm of that uniform range, which is 8, over Laplace's width 2√π.</summary>
    private const double UnknownSize = 0.81;

    /// <summary>Akaike's price of a column.</summary>
    private const double PerColumn = 2;

    private readonly double[] _ratios = new double[count], _logs = new double[count];
    private readonly double[] _logRanks = [0, .. Enumerable.Range(1, largestRank).Select(rank => Elementary.Log(rank))];

    /// <summary>
    /// An effect often lies in one direction of its group, as a straight line does in a spline's. It would then lose to a proxy of
    /// one column, so a group also counts as a single column whose χ² has paid for the others.
    /// </summary>
    /// <param name="chiSquared">For each group.</param>
    /// <param name="ranks">For each group. With 0, the logarithm is −∞.</param>
    /// <param name="inflation">What divides each χ².</param>
    /// <param name="logs">Gets the logarithms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Of(double[] chiSquared, int[] ranks, double inflation, double[] logs)
    {
        Array.Fill(logs, double.NegativeInfinity);
        for (var pass = 0; pass < Math.Min(2, largestRank); pass++)
        {
            for (var group = 0; group < count; group++)
            {
                var (value, rank) = (chiSquared[group] / inflation, Math.Max(1, ranks[group]));
                _logs[group] = _ratios[group] = Math.Max(1, pass == 0 ? value - (PerColumn * (rank - 1)) : value / rank);
            }

            Elementary.Log(_logs);
            for (var group = 0; group < count; group++)
            {
                var rank = pass == 0 ? 1 : ranks[group];
                var log = (((rank * (_ratios[group] - 1 - _logs[group])) - _logRanks[rank]) / 2) - UnknownSize;
                logs[group] = ranks[group] > 0 ? Math.Max(logs[group], log) : logs[group];
            }
        }
    }
}
