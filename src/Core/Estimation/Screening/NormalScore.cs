using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>The normal quantile of a test's p-value. Unlike a p-value it never underflows, so strong groups keep their order.</summary>
internal static class NormalScore
{
    /// <summary>By Barndorff-Nielsen's r*.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OfChiSquared(double chiSquared, double rank)
    {
        var excess = chiSquared - rank;
        if (excess < 0.1 * Math.Sqrt(rank))
        {
            return excess / Math.Sqrt(2 * rank);
        }

        var root = Math.Sqrt(excess - (rank * Math.Log(chiSquared / rank)));
        return root + (Math.Log(excess / Math.Sqrt(2 * rank) / root) / root);
    }

    /// <summary>Rounded to single precision, so that a last bit of the system's logarithm all but never reaches a fit.</summary>
    public static double PValue(double score) => (float)Normal.CDF(0, 1, -score);

    /// <summary>The score that so many of some groups without an effect are expected to pass.</summary>
    public static double PassedBy(double nullGroups, int groups) => -Normal.InvCDF(0, 1, Math.Min(0.5, nullGroups / groups));
}
