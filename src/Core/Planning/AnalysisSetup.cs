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
    public long BytesPerSlot => (long)SlotMemory.Bytes(Dataset.Form, Dataset.Header.RowCount, Dataset.Groups, Options.Fit);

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

        options = options with { Fit = options.Fit with { Posterior = StorageChoice.PosteriorOf(options, rowCount, groups.Columns) } };
        var form = StorageChoice.FormOf(options, rowCount, groups.Columns, warn);
        var segments = Math.Max(1, options.Fit.Method.Segments(DefaultSegments(rowCount, groups.Columns, form, options.Validation)));
        options = options with { Segments = options.Segments ?? segments };
        SlotMemory.RefuseTooLarge(form, rowCount, groups, options.Fit, names);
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

    /// <summary>Other options on the same dataset. They can be screened only if these are.</summary>
    public AnalysisSetup With(AnalysisOptions options)
    {
        var (rows, isScreened) = (Dataset.Header.RowCount, Options.Fit.Posterior == PosteriorKind.Screened);
        var posterior = isScreened ? StorageChoice.PosteriorOf(options, rows, Dataset.Groups.Columns) : PosteriorKind.Full;
        var fit = options.Fit with { Posterior = posterior };
        SlotMemory.RefuseTooLarge(Dataset.Form, rows, Dataset.Groups, fit, Names);
        return this with { Options = options with { Fit = fit } };
    }

    public AnalysisPlan Plan() => new(Dataset.Header, Options);

    /// <summary>Adds the warnings that take the data as well as the units' results.</summary>
    public Analysis Checked(Analysis analysis) => analysis with
    {
        Warnings =
        [
            .. analysis.Warnings,
            .. new ResidualChecks(Dataset, analysis.WorkingSet, analysis.Model ?? analysis.Path[^1])
                .Warnings(Names, analysis.Validation is not null),
        ],
    };

    public void Dispose() => Dataset.Store.Dispose();

    /// <summary>Several where fits are few and large, unless each segment would repeat a long pass over held-out rows.</summary>
    private static int DefaultSegments(int rows, int columns, DatasetForm form, FoldOptions? validation)
    {
        var hasFewFits = validation is null || (validation is { IsNested: false } && (long)validation.Repeats * validation.Folds <= 20);
        var hasLongPass = validation is not null && form == DatasetForm.Rows && rows / validation.Folds > columns;
        return hasFewFits && columns >= 500 && !hasLongPass && form != DatasetForm.Columns ? 4 : 1;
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
