using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>A command's data, read and checked against its options, and ready to be sent out.</summary>
internal sealed record PreparedData(Design Design, string Source, int RowsDropped, AnalysisSetup Setup) : IDisposable
{
    /// <summary>As <see cref="ModelFrame.TableRows"/>, where single rows are predicted.</summary>
    public int[]? TableRows { get; init; }

    /// <summary>Set where only the workers have the rows.</summary>
    public SharedRows? Shared { get; init; }

    /// <summary>Uses no more cores than there are <paramref name="slots"/>, unless this process only coordinates.</summary>
    public static PreparedData Load(Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn)
    {
        using var frame = DataSettings.Load(settings, options.Fit.Prior, warn);
        return Of(frame, settings, options, slots, warn);
    }

    /// <summary>Checks and stores rows that have been read.</summary>
    public static PreparedData Of(ModelFrame frame, Settings settings, AnalysisOptions options, int? slots, Action<Diagnostic> warn)
    {
        CheckFolds(settings, options, frame.FoldLevels?.Count ?? 0, warn);
        var cores = Math.Min(Environment.ProcessorCount, slots > 0 ? slots.Value : int.MaxValue);
        var setup = AnalysisSetup.Prepare(frame, options, DesignNames.Of(frame.Design, frame.Source), warn, cores, CancellationToken.None);
        return new PreparedData(frame.Design, frame.Source, frame.RowsDropped, setup) { TableRows = frame.TableRows };
    }

    /// <summary>Reads a table in parts as work units. Null where this process must load the table itself.</summary>
    public static async Task<PreparedData?> ReadInPartsAsync(
        Settings settings, IReadOnlyList<Setting> statistical, AnalysisOptions options, JobRunner runner, ResultFolder folder,
        Action<Diagnostic> warn)
    {
        if (SharedRows.Suit(settings, options, runner))
        {
            return await SharedRows.ReadAsync(settings, options, runner, folder, warn);
        }

        options = options.Continuing(folder);
        var given = statistical.Select(setting => $"{setting.Name} {settings.TextOf(setting)}");
        var (plan, obstacle) = ReadingChoice.Plan(
            settings.RequirePath(DataSettings.Data), DataSettings.Read(settings, options.Fit.Prior), options,
            string.Join('\0', [Session.Version, .. given]));
        if (plan is not null)
        {
            using var job = new ReadingJob(plan);
            try
            {
                await runner.ReadAsync(job, folder);
            }
            catch (InputException)
            {
                plan.Warnings.ForEach(warn);
                folder.ForgetReading();
                throw;
            }
        }

        if (plan?.Data is var (design, rowsDropped, foldLevels, setup))
        {
            plan.Warnings.ForEach(warn);
            CheckFolds(settings, options, foldLevels, warn);
            return new PreparedData(design, plan.Input.Source, rowsDropped, setup);
        }

        if (runner.SharesData)
        {
            warn(new(Code.IdleOption,
                $"In spite of {ClusterSettings.SharedData}, the coordinator reads the table itself: {obstacle ?? plan!.Obstacle}."));
        }

        return null;
    }

    /// <summary>Computes what the folder's journal lacks of a cross-validation or a fit.</summary>
    public async Task<(RunRecord Run, Analysis Analysis)> AnalyseAsync(Settings settings, JobRunner runner, ResultFolder folder)
    {
        var options = JobOptions.Of(settings, Setup);
        if (Shared is not null)
        {
            return await Shared.AnalyseAsync(Setup, options, runner, folder);
        }

        var job = new AnalysisJob(Setup, options);
        return (await runner.RunAsync(job, folder), job.Finish());
    }

    public void Dispose() => Setup.Dispose();

    public static void CheckFolds(Settings settings, AnalysisOptions options, int foldLevels, Action<Diagnostic> warn)
    {
        if (settings.IsGiven(FoldSettings.InnerFolds) && options.Validation is { IsNested: false })
        {
            warn(new(Code.IdleOption, $"{FoldSettings.InnerFolds} has no effect without {FoldSettings.Nested}."));
        }

        if (settings.IsGiven(DataSettings.FoldColumn) && settings.IsGiven(FoldSettings.Folds) && foldLevels != options.Validation!.Folds)
        {
            throw new InputException(Code.BadFolds,
                $"{FoldSettings.Folds} is {options.Validation.Folds}, but the column of {DataSettings.FoldColumn} has {foldLevels} values. "
                + $"Leave out {FoldSettings.Folds}.");
        }
    }
}
