using VgpencrCluster.Core.Estimation.Priors;

namespace VgpencrCluster.Core.Estimation.Posterior;

internal sealed record CaviOptions
{
    public Tau Tau { get; init; } = Tau.Default;

    /// <summary>Stop when the ELBO changes by less than this share of its size: the paper's 0.01%.</summary>
    public double Tolerance { get; init; } = 1e-4;

    public int MaxCycles { get; init; } = 500;

    /// <summary>Run exactly <see cref="MaxCycles"/> cycles, as the paper's theorems do.</summary>
    public bool RunsAllCycles { get; init; }
}
