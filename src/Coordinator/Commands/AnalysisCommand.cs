using System.Diagnostics;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>What <c>cv</c> and <c>fit</c> share: read, check, compute on the cluster, and write the results.</summary>
internal static class AnalysisCommand
{
    public static readonly Setting<string?> Out = Setting.Path(
        "out", "DIR", "The folder for the results. The same command resumes a run there.");

    public static readonly Setting<bool> Overwrite = Setting.Switch("overwrite", "Replace any results in --out, and start afresh.");

    public static IReadOnlyList<Setting> With(IReadOnlyList<Setting> statistical) =>
        [Out, .. statistical, Settings.Job, Overwrite, .. ClusterSettings.All];

    public static async Task<int> RunAsync(string command, Settings settings, IReadOnlyList<Setting> statistical, AnalysisOptions options)
    {
        var clock = Stopwatch.StartNew();
        var cluster = ClusterSettings.Read(settings);
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = ResultFolder.Open(settings.Require(Out), settings.Get(Overwrite));
        await using var runner = JobRunner.Start(cluster);
        using var problem = Problem.Load(settings, options, cluster);
        FoldSettings.IdleRuleWarnings(settings, [options.Fit.Method]).ToList().ForEach(problem.Warn);
        var job = problem.NewJob();
        _ = Task.Run(ReportPage.WarmUp);
        var run = await runner.RunAsync(job, folder);
        var analysis = job.Finish();
        foreach (var warning in analysis.Warnings)
        {
            problem.Warn(warning);
        }

        var results = new JobResults(problem.Design, problem.Source, problem.RowsDropped, analysis, run, problem.Warnings)
        {
            Method = settings.Get(MethodSettings.Method),
            Seconds = clock.Elapsed.TotalSeconds,
            Command = ShellCommand.Of(command, dataPath, settings, [.. statistical, Out]),
        };
        ResultFiles.Write(results, folder);
        using var output = DataSettings.OpenOutput();
        ResultTable.Print(results, folder.Path, output);
        return ExitCodes.Done;
    }
}
