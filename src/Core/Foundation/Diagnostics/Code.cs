namespace VgpencrCluster.Core.Foundation.Diagnostics;

/// <summary>
/// The kinds of diagnostic. Users' scripts match on these names, so they never change; docs/reference/diagnostics.md lists them.
/// </summary>
internal enum Code
{
    // Refusals.
    AmbiguousNumber, BadFolds, BadFormula, BadGroups, BadInput, BadModelFile, BadValue, MalformedTable, MissingValues, NothingToFit,
    SingularPosterior, TooLarge, UnknownColumn, UnmatchedRows, UnreadableFile, UnseenLevel, UnusableColumn,
    BadResponse,

    NoEvents,

    // Warnings.
    BeyondFollowUp, BinaryResponse, EventAssumed, FirstLevelMatters, FractionalCounts, WideOffset,
    AbsentLevel, BlockPartition, ColumnLeftOut, ConstantTerm, CopiedColumns, CostlyRule, EmptyModel, EncodingAssumed, ExactFit,
    Extrapolation, FewDistinctValues, HiddenEffect, IdentifierInModel, IdleOperator, IdleOption, IterationLimit, KeptTermDropped,
    LadderEnd, LayoutAssumed, MergedCells, MissingMargin, NestedTerms, NoPrediction, NoSignal, NumbersAsCodes,
    OutdatedUnits, PathInexact, ReferenceByPlace, RowsDropped, ShortChain, SimilarLevels, TextAsNumbers, TotalsRow,
    UncalculatedFormulas, Underfit, UnquotedName, UnusedGroupEntry, WorkingSetFull, WorseThanNull,
    FewClusters, NearCopies, NoSets, NotEstimable, PartlyAdjusted, SelectionCut,
    DoubtfulParts, FoldWithoutEvents, NothingToSelect, Overdispersion, Separation,
    MixedDecimalMarks,
    AbsentVariants, AlleleFrequency, CompetingEvents, FilledIn, MissingCode, StrandFlipped, Ungenotyped,
    HazardsNotProportional, NeverAtRisk, SubjectRows,
    CopiedRows, DominantWeight, DroppedRowsDiffer, ExtremeValue, RareFirstLevel, SmallSets,
    FewExposed, BlocksRefitted, ManySmallEffects,
    CountedAsMissing, IncompleteAdjustment, TellingGaps, Interpolated, TotalAsFailures,
    StoreAccess, DataChanged,
}
