using VgpencrCluster.Coordinator.Assessing;
using VgpencrCluster.Coordinator.Inference;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Coordinator.Scaling;
using VgpencrCluster.Coordinator.Studies;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>What the commands share that run a job into a result folder.</summary>
internal static class JobCommand
{
    public static readonly Setting<string?> Out = Setting.Path(
        "out", "DIR", "The folder for the results. The same command resumes a run there.");

    public static readonly Setting<bool> Overwrite = Setting.Switch("overwrite", "Replace any results in --out, and start afresh.");

    /// <summary>Of every command, since one's results must neither replace another's nor stay beside them.</summary>
    private static readonly string[] ResultNames =
        [.. ResultFiles.Names, Page.FileName, .. StudyFiles.Names, .. ComparisonFiles.Names, ScaleFiles.Name];

    public static IReadOnlyList<Setting> With(IReadOnlyList<Setting> statistical) =>
        [Out, .. statistical, Settings.Job, Overwrite, .. ClusterSettings.All];

    public static ResultFolder OpenFolder(string path, Settings settings, RunOptions cluster) =>
        OpenFolder(path, settings.Get(Overwrite), cluster.Advice);

    public static ResultFolder OpenFolder(string path, bool overwrite, Advice advice)
    {
        GuardedFile[] guarded = [.. InferenceFiles.All, PredictionsFile.File, AssessmentFiles.Calibration];
        return ResultFolder.Open(
            path, overwrite, [.. ResultNames, .. guarded.Where(file => !file.IsForeignIn(path)).Select(file => file.Name)], advice);
    }

    public static int Finish(ResultFolder folder, Action<TextWriter> print)
    {
        using var output = Terminal.OpenOutput();
        print(output);
        output.WriteLine($"{output.NewLine}Results are in {folder.Path}");
        return ExitCodes.Done;
    }
}
