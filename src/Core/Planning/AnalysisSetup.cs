using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Planning;

/// <summary>
/// Checks the options against the data, settles the defaults that depend on it, and builds the dataset. Those defaults
/// depend on the job alone, never on the machine or the cluster, so the results don't either.
/// </summary>
internal sealed record AnalysisSetup(Dataset Dataset, AnalysisOptions Options, Names Names) : IDisposable
{
    private const int RowsForBlocks = 100_000;

    public long BytesPerSlot => (long)SlotMemory.Bytes(Dataset.Form, Dataset.Header.RowCount, Dataset.Groups, Options.Fit.Method);

    public static AnalysisSetup Prepare(
        IObservations observations, AnalysisOptions options, Names names, Action<Diagnostic> warn, int cores,
        CancellationToken cancellation)
    {
        var (rowCount, groups) = (observations.RowCount, observations.Groups);
        var kind = options.Validation?.Kind ?? FoldKind.Random;
        var rows = new Partitioner(kind, rowCount, kind == FoldKind.Random ? [] : observations.FoldLabels!);
        if (options.Validation is { } validation)
        {
            options =
                options with { Validation = kind == FoldKind.Given ? validation with { Folds = rows.Labels.Max() + 1 } : validation };
            FoldChecks.RefuseImpossibleFolds(rows, options.Validation, names.Source);
        }

        var form = ChooseForm(rowCount, groups.Columns, options.Validation, warn);
        var segments = Math.Max(1, options.Fit.Method.Segments(DefaultSegments(rowCount, groups.Columns, form, options.Validation)));
        options = options with { Segments = options.Segments ?? segments };
        SlotMemory.RefuseTooLarge(form, rowCount, groups, options.Fit.Method, names);
        _ = new UnitNumbering(options);
        var dataset = new DatasetBuilder(observations, cores, cancellation)
            .Build(form, rows, options.Validation?.Folds ?? 2, options.Validation?.Seed ?? 0, names.Column);
        try
        {
            FoldChecks.RefuseImpossibleInnerFolds(dataset, options.Validation);
            CheckVariation(dataset.Header, names, warn);
            return new AnalysisSetup(dataset, options, names);
        }
        catch
        {
            dataset.Store.Dispose();
            throw;
        }
    }

    public AnalysisPlan Plan() => new(Dataset.Header, Options);

    /// <summary>Adds the warnings that take the data as well as the units' results.</summary>
    public Analysis Checked(Analysis analysis) => analysis with
    {
        Warnings =
        [
            .. analysis.Warnings,
            .. new ResidualChecks(Dataset, analysis.Model ?? analysis.Path[^1]).Warnings(Names, analysis.Validation is not null),
        ],
    };

    public void Dispose() => Dataset.Store.Dispose();

    private static DatasetForm ChooseForm(int rows, int columns, FoldOptions? validation, Action<Diagnostic> warn)
    {
        // With many folds or columns, the blocks' moments would be larger than the rows that they stand for.
        var blocksAreSmaller = (validation?.Folds ?? 2) * (double)Partitioner.BlocksPerFold * columns / 2 <= rows;
        var choice = validation?.Partition ?? PartitionChoice.Auto;
        if (choice == PartitionChoice.Blocks || (choice == PartitionChoice.Auto && rows > RowsForBlocks && blocksAreSmaller))
        {
            if (validation is { Partition: PartitionChoice.Auto, Kind: not FoldKind.Given })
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

    /// <summary>Several where fits are few and large, unless each segment would repeat a long pass over held-out rows.</summary>
    private static int DefaultSegments(int rows, int columns, DatasetForm form, FoldOptions? validation)
    {
        var hasFewFits = validation is null || (validation is { IsNested: false } && (long)validation.Repeats * validation.Folds <= 20);
        var hasLongPass = validation is not null && form == DatasetForm.Rows && rows / validation.Folds > columns;
        return hasFewFits && columns >= 500 && !hasLongPass ? 4 : 1;
    }

    private static void CheckVariation(DatasetHeader data, Names names, Action<Diagnostic> warn)
    {
        var groups =
            Enumerable.Range(0, data.Groups.Count).ToLookup(group => data.Groups.Part<double>(data.Variances, group).ContainsAnyExcept(0));
        if (data.Variances[^1] == 0)
        {
            throw new InputException(Code.NothingToFit,
                $"In {names.Source}, {names.Column(data.Groups.Columns)} is constant, so there is nothing to explain.");
        }

        if (groups[true].All(data.Groups.IsKept))
        {
            throw new InputException(Code.NothingToFit,
                $"There is nothing to select in {names.Source}: every group is constant or in {UserOption.Keep}.");
        }

        if (groups[false].Select(names.Group).ToList() is [_, ..] constant)
        {
            var more = constant.Count > 5 ? $" and {constant.Count - 5:N0} more" : "";
            warn(new(Code.ConstantTerm,
                $"Constant in every row, and so left out of every fit: {string.Join(", ", constant.Take(5))}{more}."));
        }
    }
}
