namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>How the global scale τ is set.</summary>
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
