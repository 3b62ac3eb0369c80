using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>What a family makes of a split.</summary>
/// <param name="Split">Its place among the folds.</param>
/// <param name="Scaling">The columns that vary in it, and their way back to the data's units.</param>
/// <param name="Form">The quadratic of the likelihood, on those columns.</param>
/// <param name="Scorer">For the held-out rows.</param>
internal sealed record TrainingSet(Split Split, Scaling Scaling, QuadraticForm Form, IScorer Scorer)
{
    public GroupLayout Groups => Scaling.Groups;

    /// <summary>For each of those groups, what multiplies its weight in the penalty; null for none.</summary>
    public double[]? PenaltyFactors { get; init; }

    /// <summary>Gives the quadratic about other coefficients. Null where it is the same everywhere.</summary>
    public IExpansion? Expansion { get; init; }

    /// <summary>For a quadratic that stands in for a link's likelihood, and is not taken anew.</summary>
    public KnownNoise? Noise { get; init; }

    public bool LacksHeldOutEvents { get; init; }
}

/// <param name="Precision">1 over the dispersion.</param>
/// <param name="Deviance">The quadratic at 0.</param>
/// <param name="ToleranceDivisor">As <see cref="Likelihood.ToleranceDivisor"/>.</param>
internal sealed record KnownNoise(double Precision, double Deviance, double ToleranceDivisor);
