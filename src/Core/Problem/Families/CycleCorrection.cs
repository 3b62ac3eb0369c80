using System.Runtime.Serialization;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// How one cycle on all rows differed from the same cycle on the quadratic about the last mode. Early cycles lie far from that mode,
/// and yet decide how soon each group works free of the prior. So a fold that has only a quadratic takes these differences over.
/// </summary>
/// <param name="MeanRatios">For each of the design's groups, of ‖μ_g‖².</param>
/// <param name="InformationRatios">For each, of the rows' precision over the prior's.</param>
/// <param name="ObjectiveGap">Of the penalised deviance, for each row.</param>
/// <param name="LogDeterminantGap">Of log |A|.</param>
/// <param name="PearsonRatio">1 where the family has no such estimate.</param>
[DataContract]
internal sealed record CycleCorrection(
    [property: DataMember(Order = 0)] double[] MeanRatios,
    [property: DataMember(Order = 1)] double[] InformationRatios,
    [property: DataMember(Order = 2)] double ObjectiveGap,
    [property: DataMember(Order = 3)] double LogDeterminantGap,
    [property: DataMember(Order = 4)] double PearsonRatio);
