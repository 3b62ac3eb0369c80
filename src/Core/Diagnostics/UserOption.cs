namespace VgpencrCluster.Core.Diagnostics;

/// <summary>Something that a user can set. Each front end has its own word for it.</summary>
internal enum UserOption
{
    Cycles, Decimal, Encoding, FoldBy, FoldColumn, Folds, FullPosterior, Genotypes, InnerFolds, Keep, Lambda, Lambdas, Level,
    MaxCycles, MinRule, Missing, Na, NoStandardize, Partition, PathTol, Posterior, Repeats, RowPartition, Rule, Segments,
    Separator, Sheet, Size, Skip, Stratify, Sweeps, Tau, Tol, UHat, Weights,
}
