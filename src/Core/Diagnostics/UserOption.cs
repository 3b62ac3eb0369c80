namespace VgpencrCluster.Core.Diagnostics;

/// <summary>Something that a user can set. Each front end has its own word for it.</summary>
internal enum UserOption
{
    Cycles,
    Lambda,
    Lambdas,
    Level,
    MaxCycles,
    NoStandardize,
    PathTol,
    Rule,
    Segments,
    Sweeps,
    Tau,
    Tol,
    UHat,
}
