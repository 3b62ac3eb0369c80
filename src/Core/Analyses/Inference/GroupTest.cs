using System.Runtime.Serialization;
using MathNet.Numerics;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>
/// The likelihood ratio test of one group. Workers leave the p-value to the coordinator, as its last bits differ by system.
/// </summary>
/// <param name="Group">As the dataset numbers it.</param>
/// <param name="Classical">On the scale of the family's own variance.</param>
/// <param name="Robust">On that of the sandwich, by Rao and Scott's correction. The same where there is no sandwich.</param>
[DataContract]
internal sealed record GroupTest(
    [property: DataMember(Order = 0)] int Group,
    [property: DataMember(Order = 1)] FRatio Classical,
    [property: DataMember(Order = 2)] FRatio Robust)
{
    /// <summary>The first is right where the family's assumptions hold, and the second where the rows are many. Both must reject.</summary>
    public double P() => Math.Max(Classical.P(), Robust.P());
}

/// <param name="Value">The statistic.</param>
/// <param name="Freedom">Of its numerator; 0 where there is nothing to test.</param>
/// <param name="ResidualFreedom">Of its denominator; infinite where the variance is known.</param>
[DataContract]
internal readonly record struct FRatio(
    [property: DataMember(Order = 0)] double Value,
    [property: DataMember(Order = 1)] double Freedom,
    [property: DataMember(Order = 2)] double ResidualFreedom)
{
    public double P() => !(Freedom > 0 && ResidualFreedom > 0 && Value > 0) ? 1
        : double.IsInfinity(Value) ? 0
        : double.IsInfinity(ResidualFreedom) ? SpecialFunctions.GammaUpperRegularized(Freedom / 2, Freedom * Value / 2)
        : SpecialFunctions.BetaRegularized(ResidualFreedom / 2, Freedom / 2, ResidualFreedom / (ResidualFreedom + (Freedom * Value)));
}
