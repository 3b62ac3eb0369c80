using VgpencrCluster.Coordinator.Assessing;
using VgpencrCluster.Coordinator.Inference;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Coordinator.Scaling;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>What the commands share that run a job into a result folder.</summary>
internal static class JobCommand
{
    public static readonly Setting<string?> Out = Setting.Path(
        "out", "DIR", "The folder for the results. The same command resumes a run there.");

    public static readonly Setting<bool> Overwrite = Setting.Switch("overwrite", "Replace any results in --out, and start afresh.");

    public static readonly Setting<ObjectAddress?> CopyTo = Setting.Custom<ObjectAddress?>(
        "copy-to", "s3://BUCKET/KEY", "Copy the finished results to this prefix, or into one object if the key ends in .zip.",
        text => ObjectAddress.IsMeantBy(text) && !text.AsSpan().ContainsAny('*', '?')
            ? ObjectAddress.Parse(text)
            : throw new FormatException("an address such as s3://bucket/results"),
        null);

    public static readonly Setting<bool> TakeOver =
        Setting.Switch("take-over", "Make a run that still uses --out, and has this option too, stop; then go on in its place.");

    public static readonly Setting<string?> BatchId = Setting.Text(
        "batch-id", "ID", "With --take-over: if the last run in --out failed under this ID, only repeat its message and exit code.");

    /// <summary>Of every command, since one's results must neither replace another's nor stay beside them.</summary>
    private static readonly string[] ResultNames =
        [.. ResultFiles.Names, Page.FileName, .. StudyFiles.Names, .. ComparisonFiles.Names, ScaleFiles.Name];

    private static readonly GuardedFile[] Guarded = [.. InferenceFiles.All, PredictionsFile.File, AssessmentFiles.Calibration];

    public static IReadOnlyList<Setting> With(IReadOnlyList<Setting> statistical) =>
        [Out, CopyTo, .. statistical, Settings.Job, Overwrite, TakeOver, BatchId, .. ClusterSettings.All];

    /// <summary>Makes <paramref name="run"/> heed <see cref="BatchId"/>.</summary>
    public static Func<Settings, Task<int>> InBatch(Setting<string?> folder, Func<Settings, Task<int>> run) => settings =>
    {
        if (settings.Get(BatchId) is not { } batch)
        {
            return run(settings);
        }

        NodeSettings.SetUpWarnings(settings);
        return settings.Get(TakeOver)
            ? BatchFailure.RunOrRepeatAsync(settings.Require(folder), batch, () => run(settings))
            : throw new InputException($"{BatchId} needs {TakeOver}.");
    };

    /// <summary>A bucket that cannot take the results is refused now, and not after the work.</summary>
    public static ResultFolder OpenFolder(string path, Settings settings, RunOptions cluster)
    {
        var (claim, advice) = settings.Get(TakeOver)
            ? (new FolderClaim(path, cluster.WorkerTimeout), cluster.Advice with { Afresh = Advice.UnderScheduler })
            : (null, cluster.Advice);
        var copy = CopyOf(settings, advice);
        var folder = OpenFolder(path, settings.Get(Overwrite), advice, claim);
        try
        {
            (folder.Copy = copy)?.RequireAccess();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    public static ResultFolder OpenFolder(string path, bool overwrite, Advice advice, FolderClaim? claim = null) =>
        ObjectAddress.SchemeOf(path) is null
            ? ResultFolder.Open(
                path, overwrite, [.. ResultNames, .. Guarded.Where(file => !file.IsForeignIn(path)).Select(file => file.Name)], advice,
                claim)
            : throw new InputException(
                $"{Flag.Out} must be a folder on this machine. A command with a journal puts its results into a bucket by {CopyTo}.");

    /// <summary>Not among the parts of the table, where a later run would read the results as rows.</summary>
    public static ResultCopy? CopyOf(Settings settings, Advice advice)
    {
        if (settings.Get(CopyTo) is not { } address)
        {
            return null;
        }

        Setting[] presentation =
            [InferCommand.Level, InferCommand.NoSets, EffectSettings.Contrasts, EffectSettings.References, CvCommand.SavePredictions];
        var copy = new ResultCopy(address, [.. ResultNames, .. Guarded.Select(file => file.Name)])
        {
            Overwrites = settings.Get(Overwrite),
            Presentation = [.. presentation.Where(settings.IsGiven).Select(each => $"{each.Name} {settings.TextOf(each)}")],
            Advice = advice,
        };
        return settings.FindPath(DataSettings.Data) is { } data && ObjectAddress.IsMeantBy(data)
            && copy.Places.Any(ObjectAddress.Parse(data).Matches)
                ? throw new InputException($"{CopyTo} {address} lies among the parts of {data}. Choose a place outside them.")
                : copy;
    }

    public static int Finish(ResultFolder folder, Action<TextWriter> print)
    {
        using var output = Terminal.OpenOutput();
        print(output);
        output.WriteLine($"{output.NewLine}Results are in {folder.Path}");
        if (folder.Copy is { } copy)
        {
            output.Flush();
            folder.CopyResults();
            output.WriteLine($"A copy is in {copy.Address}");
        }

        return ExitCodes.Done;
    }
}
