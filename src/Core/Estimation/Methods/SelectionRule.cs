namespace VgpencrCluster.Core;

/// <summary>How λ is picked from the cross-validation curve.</summary>
public enum SelectionRule
{
    /// <summary>
    /// The largest λ whose error exceeds the best by at most the standard error of their fold-by-fold difference, and
    /// never a larger one than <see cref="OneStandardError"/>'s. It selects nearly as well as that, and predicts nearly as well as
    /// <see cref="Min"/>.
    /// </summary>
    Paired = 0,

    /// <summary>The λ with the lowest error.</summary>
    Min = 1,

    /// <summary>The largest λ whose error is within one standard error of the best.</summary>
    OneStandardError = 2,
}
