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
        // A background always has a working set, so there this only picks the storage: by columns, as a kernel of the rows needs.
        var isCostly = (options.Fit.HasBackground && columns > rows)
            || (columns > AlwaysFullColumns && (2.0 * rows * rows * columns > AffordableCycle || columns > (long)VeryWide * rows));
        return !options.Fit.Method.Takes(UserOption.Posterior) ? PosteriorKind.Full
            : options.Fit.Posterior != PosteriorKind.Auto ? options.Fit.Posterior
            : isCostly && !TakesBlocks(options, rows, columns) ? PosteriorKind.Screened
            : PosteriorKind.Full;
    }

    /// <summary>Settles whether folds with a link are fitted from the sums of blocks. The posterior must be settled.</summary>
    public static AnalysisOptions WithPartition(AnalysisOptions options, int rows, int columns)
    {
        if (options.Fit.Family.FitsFromMoments || options.Validation is not { Partition: not PartitionChoice.Rows } folds)
        {
            return options;
        }

        var obstacle = options.ScoresOnly ? (Sentence)$"A comparison in the {options.Fit.Family.Word} family"
            : folds.TunesTau ? (Sentence)$"{UserOption.Tau:cv} in the {options.Fit.Family.Word} family"
            : folds.IsNested && folds.InnerFolds > (folds.Folds - 1) * Partitioner.BlocksPerFold
                ? (Sentence)$"So high an {UserOption.InnerFolds}"
            : WideForm.Suits(rows, columns) ? (Sentence)"A design with so few rows for its columns"
            : null;
        if (folds.Partition == PartitionChoice.Blocks)
        {
            return obstacle is null ? options : throw NeedsRows(obstacle);
        }

        // A Cox model's first repeat is fitted from its rows in any case.
        var gains = !options.Fit.Family.HasBaselineHazard || folds.Repeats > 1 || folds.IsNested;
        return obstacle is null && gains && options.Fit.Posterior == PosteriorKind.Full && IsTall(folds, rows, columns)
            ? options with { Validation = folds with { Partition = PartitionChoice.Blocks } }
            : options;
    }

    public static DatasetStorage StorageOf(AnalysisOptions options, int rows, int columns, Action<Diagnostic> warn)
    {
        if (options.Fit.Scope().Storage is { } scoped)
        {
            return options.Validation is { Partition: PartitionChoice.Blocks } ? throw NeedsRows("The screened posterior") : scoped;
        }

        if (!options.Fit.Family.FitsFromMoments)
        {
            return DatasetStorage.RowsAlone;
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
        && (double)validation.Folds * options.GridSize * (
            !options.Fit.HasBackground ? SlotMemory.FittedColumns(rows, groups, options.Fit)
            : groups.Columns > rows ? rows / validation.Folds
            : groups.Columns) <= MostFoldCoefficients;

    private static bool TakesBlocks(AnalysisOptions options, int rows, int columns) => options.Validation?.Partition switch
    {
        PartitionChoice.Blocks => true,
        PartitionChoice.Rows => false,
        _ => options.Fit.Family.FitsFromMoments && IsTall(options.Validation, rows, columns),
    };

    /// <summary>With many folds or columns, the blocks' moments would be larger than the rows that they stand for.</summary>
    private static bool IsTall(FoldOptions? folds, int rows, int columns) =>
        rows > RowsForBlocks && (folds?.Folds ?? 2) * (double)Partitioner.BlocksPerFold * columns / 2 <= rows;

    private static InputException NeedsRows(Sentence subject) =>
        new(Code.BadFolds, $"{subject} needs rows, not blocks. Leave out {UserOption.Partition}.");
}
