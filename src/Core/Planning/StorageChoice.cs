using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Planning;

/// <summary>Picks the posterior and the form of the dataset, from the job's size alone.</summary>
internal static class StorageChoice
{
    private const int RowsForBlocks = 100_000;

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
            : isCostly && !TakesBlocks(options.Validation, rows, columns) ? PosteriorKind.Screened
            : PosteriorKind.Full;
    }

    public static DatasetForm FormOf(AnalysisOptions options, int rows, int columns, Action<Diagnostic> warn)
    {
        if (options.Fit.Posterior == PosteriorKind.Screened)
        {
            return options.Validation is { Partition: PartitionChoice.Blocks }
                ? throw new InputException(Code.BadFolds,
                    $"The screened posterior needs rows, not blocks. Leave out {UserOption.Partition}.")
                : DatasetForm.Columns;
        }

        if (TakesBlocks(options.Validation, rows, columns))
        {
            if (options.Validation is { Partition: PartitionChoice.Auto, Kind: not FoldKind.Given })
            {
                warn(new(Code.BlockPartition,
                    $"With more than {RowsForBlocks:N0} rows, folds are dealt in blocks of rows, which slightly understates "
                    + $"the spread over repeats. {UserOption.RowPartition} deals single rows, at the cost of a pass for each repeat."));
            }

            return DatasetForm.Blocks;
        }

        // From about here a cycle's 2n²p flops are fewer than 2p³/3, and a sweep's np numbers fewer than p²/2.
        return columns > 2L * rows ? DatasetForm.Wide : DatasetForm.Rows;
    }

    private static bool TakesBlocks(FoldOptions? validation, int rows, int columns)
    {
        // With many folds or columns, the blocks' moments would be larger than the rows that they stand for.
        var blocksAreSmaller = (validation?.Folds ?? 2) * (double)Partitioner.BlocksPerFold * columns / 2 <= rows;
        var choice = validation?.Partition ?? PartitionChoice.Auto;
        return choice == PartitionChoice.Blocks || (choice == PartitionChoice.Auto && rows > RowsForBlocks && blocksAreSmaller);
    }
}
