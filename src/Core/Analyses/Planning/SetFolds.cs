using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>What strata and start times ask of the folds.</summary>
internal static class SetFolds
{
    /// <summary>A Cox model's strata count as matched sets where they are so many, and most rows are in one of at most this size.</summary>
    private const int FewestSets = 20, LargestSet = 20;

    /// <summary>What the rows' labels mean to the folds, and those labels. A part of a small set has little to compare.</summary>
    public static (FoldKind Kind, int[]? Labels) Steering(IObservations rows, Family family, FoldOptions? folds)
    {
        var kind = folds?.Kind ?? FoldKind.Random;
        return kind == FoldKind.Random && rows.Strata is { } strata && (family.IsConditional || AreSmall(strata))
            ? (FoldKind.Sets, strata)
            : (kind, rows.FoldLabels);
    }

    /// <summary>
    /// A block of rows stands for all only where every row is at risk from the start, and in the same stratum. Its sums count no trials.
    /// </summary>
    public static AnalysisOptions WithoutBlocks(IObservations rows, AnalysisOptions options, Action<Diagnostic> warn)
    {
        if (rows is { Strata: null, Starts: null, Trials: null } || options.Validation is not { } folds)
        {
            return options;
        }

        if (folds.Partition == PartitionChoice.Blocks)
        {
            var cause = rows.Trials is null ? "strata or start times" : "counts of trials";
            warn(new(Code.IdleOption, $"{UserOption.Partition} has no effect with {cause}: every fold is fitted exactly."));
        }

        return options with { Validation = folds with { Partition = PartitionChoice.Rows } };
    }

    public static void RefuseSplitSets(IUserData rows, Family family, FoldOptions? folds)
    {
        if (!family.IsConditional || rows.Strata is not { } sets)
        {
            return;
        }

        if (rows.Weights is { } weights && FirstSplit(sets, weights) is var (first, second))
        {
            throw new InputException(Code.BadValue,
                $"The conditional likelihood weighs whole sets, but {rows.NameRow(first)} and {rows.NameRow(second)} are in one set and "
                + $"differ in {UserOption.Weights}. Give all rows of a set the same weight.");
        }

        if (folds is { Kind: FoldKind.Stratified } or { Kind: FoldKind.Given, IsNested: true })
        {
            var option = folds.Kind == FoldKind.Given
                ? (Sentence)$"The inner folds under {UserOption.FoldColumn}"
                : (Sentence)$"{UserOption.Stratify}";
            throw new InputException(Code.BadFolds, $"{option} would split matched sets. Leave that out, and folds keep each set whole.");
        }

        if (folds is { Kind: FoldKind.Grouped or FoldKind.Given } && FirstSplit(sets, rows.FoldLabels!) is var (one, other))
        {
            throw new InputException(Code.BadFolds,
                $"{(folds.Kind == FoldKind.Given ? UserOption.FoldColumn : UserOption.FoldBy)} would split a matched set: "
                + $"{rows.NameRow(one)} and {rows.NameRow(other)} are in one set, but differ in it. Leave it out, and folds keep each "
                + $"set whole.");
        }
    }

    /// <summary>What to do where there are too few sets to deal.</summary>
    public static Sentence IfFew(FoldKind kind) => kind == FoldKind.Sets
        ? (Sentence)$" Sets stay whole. A few large strata need no conditioning: make them a factor in {UserOption.Keep}."
        : "";

    private static bool AreSmall(int[] strata) => strata.CountBy(stratum => stratum).Select(set => set.Value).ToList() is var sizes
        && sizes.Count >= FewestSets && 2L * sizes.Where(size => size <= LargestSet).Sum() > strata.Length;

    private static (int First, int Second)? FirstSplit<T>(int[] sets, T[] values)
        where T : IEquatable<T>
    {
        var firstRows = new Dictionary<int, int>();
        foreach (var (row, set) in sets.Index())
        {
            if (!firstRows.TryAdd(set, row) && !values[row].Equals(values[firstRows[set]]))
            {
                return (firstRows[set], row);
            }
        }

        return null;
    }
}
