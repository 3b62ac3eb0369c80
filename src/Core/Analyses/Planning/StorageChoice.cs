using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Forms.Wide;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>Picks the posterior and the storage of the dataset, from the job's size alone.</summary>
internal static class StorageChoice
{
    public const int RowsForBlocks = 100_000;

    /// <summary>The folds' paths may take 160 MB at the coordinator.</summary>
    private const int MostFoldCoefficients = 20_000_000;

    /// <summary>Up to here the full posterior takes a fraction of a second, whatever the rows.</summary>
    private const int AlwaysFullColumns = 900;

    /// <summary>The flops of one cycle at that size.</summary>
    private const double AffordableCycle = 4.8e8;

    /// <summary>With this many columns for each row, a true group may never work free of the full posterior's shrinkage.</summary>
    private const int VeryWide = 25;

    /// <summary>The posterior that these options mean for data of this size. Never <see cref="PosteriorKind.Auto"/>.</summary>
    public static PosteriorKind PosteriorOf(AnalysisOptions options, int rows, int columns)
    {
        var isCostly = columns > AlwaysFullColumns && (2.0 * rows * rows * columns > AffordableCycle || columns > (long)VeryWide * rows);
        return !options.Fit.Method.Takes(UserOption.Posterior) ? PosteriorKind.Full
            : options.Fit.Posterior != PosteriorKind.Auto ? options.Fit.Posterior
            : isCostly && !TakesBlocks(options, rows, columns) ? PosteriorKind.Screened
            : PosteriorKind.Full;
    }

    public static DatasetStorage StorageOf(AnalysisOptions options, int rows, int columns, Action<Diagnostic> warn)
    {
        var (scoped, family) = (options.Fit.Scope().Storage, options.Fit.Family);
        if (scoped is not null || !family.FitsFromMoments)
        {
            var subject = scoped is null ? $"{family.Word} family" : "screened posterior";
            return options.Validation is { Partition: PartitionChoice.Blocks }
                ? throw new InputException(Code.BadFolds, $"The {subject} needs rows, not blocks. Leave out {UserOption.Partition}.")
                : scoped ?? DatasetStorage.RowsAlone;
        }

        if (TakesBlocks(options, rows, columns))
        {
            if (options.Validation is { Partition: PartitionChoice.Auto, Kind: not FoldKind.Given })
            {
                warn(new(Code.BlockPartition,
                    $"With more than {RowsForBlocks:N0} rows, folds are dealt in blocks of rows, which slightly understates "
                    + $"the spread over repeats. {UserOption.RowPartition} deals single rows, at the cost of a pass for each repeat."));
            }

            return DatasetStorage.Blocks;
        }

        return WideForm.Suits(rows, columns) ? DatasetStorage.RowsAlone : DatasetStorage.RowsAndMoments;
    }

    /// <summary>Whether the folds' paths are small enough to send back.</summary>
    public static bool CanKeepFoldModels(AnalysisOptions options, int rows, GroupLayout groups) =>
        options.Validation is { } validation
        && (double)validation.Folds * options.GridSize * SlotMemory.FittedColumns(rows, groups, options.Fit) <= MostFoldCoefficients;

    private static bool TakesBlocks(AnalysisOptions options, int rows, int columns)
    {
        var validation = options.Validation;
        // With many folds or columns, the blocks' moments would be larger than the rows that they stand for.
        var blocksAreSmaller = (validation?.Folds ?? 2) * (double)Partitioner.BlocksPerFold * columns / 2 <= rows;
        var choice = validation?.Partition ?? PartitionChoice.Auto;
        return options.Fit.Family.FitsFromMoments
            && (choice == PartitionChoice.Blocks || (choice == PartitionChoice.Auto && rows > RowsForBlocks && blocksAreSmaller));
    }
}
