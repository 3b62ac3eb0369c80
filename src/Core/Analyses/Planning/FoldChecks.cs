using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Refuses options that would leave a fold empty.</summary>
internal static class FoldChecks
{
    public static void RefuseImpossibleFolds(Partitioner rows, FoldOptions options, string source)
    {
        if (rows.Kind == FoldKind.Given && options.Folds < 2)
        {
            throw new InputException(Code.BadFolds,
                $"The column of {UserOption.FoldColumn} has one value in {source}, and cross-validation needs two folds or more.");
        }

        if (rows.Kind == FoldKind.Given && options.Repeats > 1)
        {
            throw new InputException(Code.BadFolds,
                $"{UserOption.FoldColumn} fixes the folds, so every one of {UserOption.Repeats} would be the same. "
                + $"Leave out {UserOption.Repeats}, or use {UserOption.FoldBy} to keep rows together in random folds.");
        }

        if (options.Folds > rows.IndependentItems)
        {
            throw new InputException(Code.BadFolds,
                $"{UserOption.Folds} is {options.Folds}, but {source} has only {rows.IndependentItems} {Noun(rows)}. "
                + $"There cannot be more folds than that.{SetFolds.IfFew(rows.Kind)}");
        }
    }

    public static void RefuseImpossibleInnerFolds(Dataset dataset, FoldOptions? options)
    {
        if (options is not { IsNested: true })
        {
            return;
        }

        var items = dataset.Items;
        var largestFold = items.Kind == FoldKind.Given
            ? items.Labels.CountBy(label => label).Max(fold => fold.Value)
            : (items.IndependentItems + options.Folds - 1) / options.Folds;
        if (items.IndependentItems - largestFold is var smallestTraining && options.InnerFolds > smallestTraining)
        {
            var noun = dataset.Storage == DatasetStorage.Blocks ? "blocks of rows" : Noun(items);
            throw new InputException(Code.BadFolds,
                $"{UserOption.InnerFolds} is {options.InnerFolds}, but an outer training set has only {smallestTraining} {noun}.");
        }
    }

    public static Sentence Noun(Partitioner rows) =>
        rows.Kind == FoldKind.Grouped ? (Sentence)$"different values for {UserOption.FoldBy}"
        : rows.Kind == FoldKind.Sets ? "matched sets"
        : "usable rows";
}
