namespace VgpencrCluster.Core.Priors;

/// <summary>β_g ~ N(0, σ²/d_g · I) for each group that is not kept, with a precision d_g that is learned.</summary>
internal interface IGroupPrior
{
    /// <summary>Its terms of the ELBO.</summary>
    double Objective { get; }

    /// <summary>d_g.</summary>
    double Precision(int group);

    /// <summary>Learns from m = E(1/σ²), and from e_g = E‖β_g‖² for each group.</summary>
    void Update(double noisePrecision, double[] expectedSquares);

    /// <summary>Whether the update must still be made, though the ELBO has settled.</summary>
    bool IsUnsettled(double noisePrecision, double[] expectedSquares);
}
