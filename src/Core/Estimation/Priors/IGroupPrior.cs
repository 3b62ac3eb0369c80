namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>β_g ~ N(0, σ²/d_g · I) for each group that is not kept, with a precision d_g that is learned.</summary>
internal interface IGroupPrior
{
    /// <summary>Its terms of the ELBO.</summary>
    double Objective { get; }

    /// <summary>The horseshoe's global scale; NaN for another prior.</summary>
    double Tau { get; }

    /// <summary>The group's precision d_g.</summary>
    double Precision(int group);

    void Update(GroupMoments moments);

    /// <summary>Whether the cycles may stop, given the ELBO of the last two.</summary>
    bool HasSettled(double before, double now, double tolerance, GroupMoments moments);

    /// <summary>Once they have, looks for a higher peak of the evidence further off. True if the cycles are to go on from one.</summary>
    /// <param name="evidence">For a precision of each group that is not kept, less <see cref="Objective"/>.</param>
    bool TryJump(Func<Func<int, double>, double> evidence) => false;
}

/// <summary>What a cycle tells a prior of each group's coefficients.</summary>
internal sealed class GroupMoments(int groups)
{
    /// <summary>m = E(1/σ²).</summary>
    public double NoisePrecision { get; set; } = 1;

    /// <summary>What A added to the diagonal of S.</summary>
    public double[] Precisions { get; } = new double[groups];

    /// <summary>The squared norm ‖μ_g‖² of each group's posterior mean.</summary>
    public double[] MeanSquares { get; } = new double[groups];

    /// <summary>Of the group's block of A⁻¹.</summary>
    public double[] Traces { get; } = new double[groups];

    public GroupMoments Copy()
    {
        var copy = new GroupMoments(groups) { NoisePrecision = NoisePrecision };
        Precisions.CopyTo(copy.Precisions, 0);
        MeanSquares.CopyTo(copy.MeanSquares, 0);
        Traces.CopyTo(copy.Traces, 0);
        return copy;
    }

    /// <summary>e_g = E‖β_g‖².</summary>
    public double ExpectedSquare(int group) => MeanSquares[group] + (Traces[group] / NoisePrecision);
}
