using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The coordinator's side of a job with a link, whose rows each worker makes from the shared parts.</summary>
/// <param name="Recipe">The bytes that tell a worker how.</param>
/// <param name="Hash">Of the rows that come of it.</param>
internal sealed record SharedRows(ByteStore Recipe, string Hash)
{
    /// <summary>SQLite stores no value of a gigabyte.</summary>
    private const int MostKeptBytes = 900_000_000;

    /// <summary>Whether there can be workers to read, and their fits need single rows.</summary>
    public static bool Suit(Settings settings, AnalysisOptions options, JobRunner runner) =>
        runner is { SharesData: true, AdmitsWorkers: true } && !options.Fit.Family.FitsFromMoments
        && ReadingChoice.ObstacleToWorkers(settings.RequirePath(DataSettings.Data), DataSettings.Read(settings, options.Fit.Prior)) is null;

    /// <summary>Warns and refuses as <see cref="PreparedData.Load"/> does, from a worker's report.</summary>
    public static async Task<PreparedData> ReadAsync(
        Settings settings, AnalysisOptions given, JobRunner runner, ResultFolder folder, Action<Diagnostic> warn)
    {
        // Stored rows are all predicted in any case, so a finished run can be asked for its predictions without a new reading.
        var recipe = RowRecipe.Of(
            settings.RequirePath(DataSettings.Data), DataSettings.Read(settings, given.Fit.Prior), given with { PredictsEveryRow = false },
            Session.Version, warn);
        var (input, appendix) = (Store(recipe), new ByteStore(memoryMegabytes: 0));

        // A run that began with this very recipe has made its choices by it, and its workers may still have the rows.
        if (!folder.HasReadingOf(JobIdentity.Of(new RowsReportJob(input, appendix))))
        {
            input = Store(recipe with { Options = recipe.Options.Continuing(folder) });
        }

        var job = new RowsReportJob(input, appendix);
        try
        {
            await runner.ReadAsync(job, folder);
        }
        catch (InputException)
        {
            job.Report?.TableWarnings.Concat(job.Report.RowWarnings).ToList().ForEach(warn);
            folder.ForgetReading();
            throw;
        }

        var (report, summary) = (job.Report!, job.Report!.Summary!);
        Array.ForEach(report.TableWarnings, warn);
        PreparedData.CheckFolds(settings, given, summary.FoldLevels, warn);
        Array.ForEach(report.RowWarnings, warn);
        var (design, setup, tableRows) = summary.Open(recipe.Source, appendix);
        setup = setup with { Options = setup.Options with { PredictsEveryRow = given.PredictsEveryRow } };
        return new PreparedData(design, recipe.Source, summary.RowsDropped, setup)
        {
            TableRows = tableRows,
            Shared = new(input, summary.Hash),
        };
    }

    /// <summary>The predictions are kept with the reading, so that a finished run needs no worker to give its results again.</summary>
    public async Task<(RunRecord Run, Analysis Analysis)> AnalyseAsync(
        AnalysisSetup setup, IReadOnlyDictionary<string, string> options, JobRunner runner, ResultFolder folder)
    {
        using var reading = folder.ReopenReadingJournal();
        var job = new SharedRowsJob(setup, options, Recipe, Hash, reading.ReadAside());
        var run = await runner.RunAsync(job, folder);
        if (job.NewPredictions is { Length: <= MostKeptBytes } predictions)
        {
            reading.SetAside(predictions);
        }

        return (run, job.Finish());
    }

    private static ByteStore Store(RowRecipe recipe)
    {
        var store = new ByteStore();
        store.Append<byte>(Contracts.Write(recipe));
        return store;
    }
}
