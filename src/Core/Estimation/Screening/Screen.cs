using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>The groups that a screened posterior is fitted on. All others stay at 0.</summary>
/// <param name="Matrix">Their columns.</param>
/// <param name="PenaltyFactors">For each of them, what multiplies its weight in the penalty.</param>
/// <param name="HasOverflowed">Whether groups with a clear effect found no room.</param>
internal sealed record Screen(ColumnSubset Matrix, double[] PenaltyFactors, bool HasOverflowed);
