namespace VgpencrCluster.Core;

/// <summary>The prior on the groups' coefficients.</summary>
public enum PriorKind
{
    /// <summary>The paper's grouped horseshoe, which expects few groups to matter.</summary>
    Horseshoe = 0,

    /// <summary>A prior whose scale is learned from the evidence, for many small effects or collinear columns.</summary>
    Adaptive = 1,

    /// <summary>A ridge on all columns, with a learned variance, under the horseshoe for the groups that stand out from it.</summary>
    Hybrid = 2,
}
