using System.Diagnostics;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>What <c>cv</c> and <c>fit</c> share: read, check, compute on the cluster, and write the results.</summary>
internal static class AnalysisCommand
{
    public static async Task<int> RunAsync(string command, Settings settings, IReadOnlyList<Setting> statistical, AnalysisOptions options)
    {
        var clock = Stopwatch.StartNew();
        var cluster = ClusterSettings.Read(settings);
        var dataPath = settings.RequirePath(DataSettings.Data);
        _ = settings.Require(DataSettings.Formula);
        using var folder = JobCommand.OpenFolder(settings.Require(JobCommand.Out), settings, cluster);
        await using var runner = JobRunner.Start(cluster);
        var warnings = new WarningLog();
        using var data = PreparedData.Load(settings, options.Continuing(folder), cluster.Slots, warnings.Add);
        warnings.AddRange(FoldSettings.IdleRuleWarnings(settings, [options.Fit.Method]));
        var job = new AnalysisJob(data.Setup, JobOptions.Of(settings, data.Setup));
        _ = Task.Run(ReportPage.WarmUp);
        var run = await runner.RunAsync(job, folder);
        var analysis = job.Finish();
        warnings.AddRange(analysis.Warnings);
        var results = new JobResults(data.Design, data.Source, data.RowsDropped, analysis, run, warnings.All)
        {
            Seconds = clock.Elapsed.TotalSeconds,
            Command = ShellCommand.Of(command, dataPath, settings, [.. statistical, JobCommand.Out]),
        };
        ResultFiles.Write(results, folder, ReportPage.Render);
        return JobCommand.Finish(folder, output => ResultTable.Print(results, output));
    }
}
