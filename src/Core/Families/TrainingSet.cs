using VgpencrCluster.Core.Forms;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Penalties;

namespace VgpencrCluster.Core.Families;

/// <summary>What a family makes of a split.</summary>
/// <param name="Split">Its place among the folds.</param>
/// <param name="Scaling">The columns that vary in it, and their way back to the data's units.</param>
/// <param name="Form">The quadratic of the likelihood, on those columns.</param>
/// <param name="HeldOutWeight">The total weight of the scored rows.</param>
/// <param name="HeldOutLoss">The weighted sum over those rows, for a θ from <see cref="Scaling.Unscale"/>.</param>
internal sealed record TrainingSet(
    Split Split, Scaling Scaling, QuadraticForm Form, double HeldOutWeight, Func<double[], double> HeldOutLoss)
{
    public GroupLayout Groups => Scaling.Groups;

    /// <summary>For each of those groups, what multiplies its weight in the penalty; null for none.</summary>
    public double[]? PenaltyFactors { get; init; }
}
