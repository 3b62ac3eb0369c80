namespace VgpencrCluster.Core;

/// <summary>The groups on which the posterior is fitted.</summary>
public enum PosteriorKind
{
    /// <summary><see cref="Screened"/> for large designs and <see cref="Full"/> for others, by the size of the data alone.</summary>
    Auto = 0,

    /// <summary>All of them, as in the paper.</summary>
    Full = 1,

    /// <summary>A working set that each training set finds for itself. The others stay at 0.</summary>
    Screened = 2,
}
