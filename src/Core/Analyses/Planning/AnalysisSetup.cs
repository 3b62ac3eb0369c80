using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>
/// Checks the options against the data, settles the defaults that depend on it, and builds the dataset. Those defaults
/// depend on the job alone, never on the machine or the cluster, so the results don't either.
/// </summary>
internal sealed record AnalysisSetup(Dataset Dataset, AnalysisOptions Options, Names Names) : IDisposable
{
    public long BytesPerSlot => (long)SlotMemory.Bytes(Dataset.Storage, Dataset.Header.RowCount, Dataset.Groups, Options.Fit);

    /// <summary>Whether the final model is checked against all rows, which simulated data can do without.</summary>
    public bool IsChecked { get; init; } = true;

    /// <summary>Kept where held-out predictions are to be made.</summary>
    public HeldOutRows? HeldOutRows { get; init; }

    /// <summary>Found among the rows, and told only once the held-out error is known.</summary>
    public RuledOutRows? RuledOut { get; init; }

    public static AnalysisSetup Prepare(
        IObservations observations, AnalysisOptions options, Names names, Action<Diagnostic> warn, int cores,
        CancellationToken cancellation)
    {
        var (rowCount, groups) = (observations.RowCount, observations.Groups);
        OptionChecks.RefuseUnsupported(options, groups);
        var family = options.Fit.Family;
        var (kind, labels) = SetFolds.Steering(observations, family, options.Validation);
        if (observations is IUserData given)
        {
            SetFolds.RefuseSplitSets(given, family, options.Validation);
        }

        var outcomes = Outcomes.WithoutWeights(observations);
        if (family.LacksEvents(outcomes))
        {
            throw new InputException(Code.NoEvents,
                $"The rows of {names.Source} have {family.Words.NoEvents}, so there is nothing to explain.");
        }

        var rows = kind != FoldKind.Random ? new Partitioner(kind, rowCount, labels!)
            : family.Events(outcomes) is { } events ? new(FoldKind.Stratified, rowCount, Array.ConvertAll(events, has => has ? 1 : 0))
            : new(kind, rowCount, []);
        (options, var storage) = Settle(SetFolds.WithoutBlocks(observations, options, warn), rows, groups, names, warn);
        var dataset = new DatasetBuilder(observations, cores, cancellation)
        {
            IsForMoments = family.FitsFromMoments,
            KeepsOutcomes = options.IsForInference,
        }.Build(storage, rows, options.Validation?.Folds ?? 2, options.Validation?.Seed ?? 0, names.Column);
        var setup = Of(dataset, options, names, warn, () => HeldOutRows.Of(observations, dataset, rows, options));
        if (observations is not IUserData data)
        {
            return setup;
        }

        names = DataReview.WithFactors(data, dataset.Header, names);
        return setup with { Names = names, RuledOut = DataReview.Run(data, options, rows, names, warn) };
    }

    /// <summary>The options in effect for rows that are dealt so, and how their dataset is stored.</summary>
    public static (AnalysisOptions Options, DatasetStorage Storage) Settle(
        AnalysisOptions options, Partitioner rows, GroupLayout groups, Names names, Action<Diagnostic> warn)
    {
        if (options.Validation is { } validation)
        {
            validation = rows.Kind == FoldKind.Given ? validation with { Folds = rows.Labels.Max() + 1 } : validation;
            FoldChecks.RefuseImpossibleFolds(rows, validation, names.Source);
            options = options with { Validation = validation };
        }

        var rowCount = rows.ItemCount;
        options = options with { Fit = options.Fit with { Posterior = StorageChoice.PosteriorOf(options, rowCount, groups.Columns) } };
        options = StorageChoice.WithPartition(options, rowCount, groups.Columns).WithBackgroundLadder(rowCount, groups.Columns);
        var storage = StorageChoice.StorageOf(options, rowCount, groups.Columns, warn);
        var segments = Math.Max(1, options.Fit.Method.Segments(DefaultSegments(rowCount, groups.Columns, storage, options.Validation)));
        var hasCheapStart = options.Fit is { Family.FitsFromMoments: true, HasBackground: false };
        options = options with
        {
            // Each segment would sum a link's curvature or factor a background again.
            // With none, one unit finds a posterior and its whole path.
            Segments = options.SumsLikelihood ? 0 : options.Segments ?? (hasCheapStart ? segments : 1),
            PredictsHeldOut = options.PredictsHeldOut && StorageChoice.CanKeepFoldModels(options, rowCount, groups),
        };
        SlotMemory.RefuseTooLarge(storage, rowCount, groups, options.Fit, names);
        _ = new UnitNumbering(options);
        return (options, storage);
    }

    /// <summary>Checks a dataset that was built for settled options, and owns it from here on.</summary>
    public static AnalysisSetup Of(
        Dataset dataset, AnalysisOptions options, Names names, Action<Diagnostic> warn, Func<HeldOutRows> heldOutRows)
    {
        try
        {
            FoldChecks.RefuseImpossibleInnerFolds(dataset, options.Validation);
            CheckVariation(dataset.Header, names, warn);
            return new AnalysisSetup(dataset, options, names) { HeldOutRows = options.PredictsHeldOut ? heldOutRows() : null };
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
        OptionChecks.RefuseUnsupported(options, Dataset.Groups);
        SlotMemory.RefuseTooLarge(Dataset.Storage, rows, Dataset.Groups, fit, Names);
        return this with { Options = (options with { Fit = fit }).WithBackgroundLadder(rows, Dataset.Groups.Columns) };
    }

    public AnalysisPlan Plan() => Options.SumsLikelihood
        ? new BlockPlan(Dataset.Header, Options) { Names = Names, RuledOut = RuledOut, IsChecked = IsChecked }
        : new AnalysisPlan(Dataset.Header, Options) { Names = Names, RuledOut = RuledOut, IsChecked = IsChecked && !Options.ScoresOnly };

    /// <summary>The outcome of a plan that has every result. The units of an older journal have no models to predict by.</summary>
    public Analysis Finish(AnalysisPlan plan) =>
        plan.Finish() is var analysis && analysis.Validation is { Models: var models } && !models.Contains(null)
            ? analysis with { HeldOut = HeldOutRows?.Predict(models!, analysis.IsInBlocks) }
            : analysis;

    /// <summary>Runs the job on this process's threads.</summary>
    public Analysis Run(int slots, Action<double>? progress, CancellationToken cancellation)
    {
        var plan = Plan();
        LocalRun.Run(plan, team => new Fitter(Dataset, team).Run, slots, progress, cancellation);
        return Finish(plan);
    }

    public void Dispose() => Dataset.Store.Dispose();

    /// <summary>Several where fits are few and large, unless each segment would repeat a long pass over held-out rows.</summary>
    private static int DefaultSegments(int rows, int columns, DatasetStorage storage, FoldOptions? validation)
    {
        var hasFewFits = validation is null || (validation is { IsNested: false } && (long)validation.Repeats * validation.Folds <= 20);
        var hasLongPass = validation is not null && storage == DatasetStorage.RowsAndMoments && rows / validation.Folds > columns;
        return hasFewFits && columns >= 500 && !hasLongPass && storage != DatasetStorage.Columns ? 4 : 1;
    }

    private static void CheckVariation(DatasetHeader data, Names names, Action<Diagnostic> warn)
    {
        var groups = Enumerable.Range(0, data.Groups.Count).ToLookup(data.Varies);
        if (data.ResponseVariance == 0)
        {
            throw new InputException(Code.NothingToFit,
                $"In {names.Source}, {names.Column(data.Groups.Columns)} is constant, so there is nothing to explain.");
        }

        if (!groups.Contains(true))
        {
            throw new InputException(Code.NothingToFit, $"There is nothing to select in {names.Source}: every group is constant.");
        }

        if (!data.HasChoice)
        {
            warn(new(Code.NothingToSelect,
                $"There is nothing to select in {names.Source}: every group is constant or in {UserOption.Keep}. "
                + $"The model is the unpenalised fit, at every lambda."));
        }

        if (groups[false].Select(names.Group).ToList() is [_, ..] constant)
        {
            var more = constant.Count > 5 ? $" and {constant.Count - 5:N0} more" : "";
            warn(new(Code.ConstantTerm,
                $"Constant in every row, and so left out of every fit: {string.Join(", ", constant.Take(5))}{more}."));
        }
    }
}
