using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Penalties;

/// <summary>Σ w_g‖β_g‖. A kept group has the weight 0.</summary>
internal sealed record Penalty(GroupLayout Groups, double[] Weights)
{
    /// <summary>Keeps the weight of a group whose mean is exactly 0 finite.</summary>
    private const double SmallestSquare = 1e-200;

    /// <summary>w_g = √p_g / û_g².</summary>
    public static Penalty Adaptive(GroupLayout groups, Func<int, double> uHatSquared) => new(
        groups,
        [.. Enumerable.Range(0, groups.Count)
            .Select(group => groups.IsKept(group) ? 0 : Math.Sqrt(groups.Size(group)) / Math.Max(SmallestSquare, uHatSquared(group)))]);

    /// <summary>With û_g = ‖μ_g‖, as Bondell and Reich take it.</summary>
    public static Penalty OfMean(GroupLayout groups, double[] mean) =>
        Adaptive(groups, group => Vectors.SumOfSquares(groups.Part<double>(mean, group)));
}
