namespace VgpencrCluster.Core.Posterior;

/// <summary>How the global scale τ is set. The numbers are sent to workers.</summary>
internal enum TauRule
{
    /// <summary>τ = value / n. With value 1, the standard horseshoe on columns of norm √n.</summary>
    OverRows = 0,

    /// <summary>τ = value.</summary>
    Fixed = 1,

    /// <summary>From value / n, τ climbs the ELBO with the other parameters.</summary>
    Elbo = 2,
}

internal readonly record struct Tau(TauRule Rule, double Value)
{
    public static Tau Default => new(TauRule.OverRows, 1);
}

internal sealed record CaviOptions
{
    public Tau Tau { get; init; } = Tau.Default;

    /// <summary>Stop when the ELBO changes by less than this share of its size: the paper's 0.01%.</summary>
    public double Tolerance { get; init; } = 1e-4;

    public int MaxCycles { get; init; } = 500;

    /// <summary>Run exactly <see cref="MaxCycles"/> cycles, as the paper's theorems do.</summary>
    public bool RunsAllCycles { get; init; }
}
