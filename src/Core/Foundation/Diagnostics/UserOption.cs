namespace VgpencrCluster.Core.Foundation.Diagnostics;

/// <summary>Something that a user can set. Each front end has its own word for it.</summary>
internal enum UserOption
{
    AbsentVariants, AdaptivePrior, HybridPrior, Infer,
    Cycles, Decimal, Encoding, Event, Family, FoldBy, FoldColumn, Folds, FullPosterior, Genotypes, Groups, InnerFolds, Keep,
    Lambda, Lambdas, Level, MaxCycles, MinRule, Missing, Na, NoStandardize, Partition, PathTol, Posterior, Prior, Repeats,
    RowPartition, Rule, Segments, Separator, Sheet, Size, Skip, Stratify, Sweeps, Tau, Ties, Tol, UHat, Ungenotyped, Weights,
    Contrast, Reference, UnseenLevels,
}
