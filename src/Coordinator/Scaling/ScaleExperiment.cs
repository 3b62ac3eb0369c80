using System.Diagnostics;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Scaling;

/// <summary>Runs a job on one number of workers after another, each time on a new cluster with a new journal.</summary>
/// <param name="cluster">With an address to listen on, workers join by themselves. Otherwise they are started here.</param>
/// <param name="folder">Holds the journal of the running job, so that the disk is the one that a real run would use.</param>
/// <param name="newJob">Makes the job, with its repeats multiplied by the argument.</param>
internal sealed class ScaleExperiment(RunOptions cluster, ResultFolder folder, Func<double, IJob> newJob)
{
    public async Task<IReadOnlyList<ScaleSeries>> RunAsync(IReadOnlyList<int> workerCounts, IReadOnlyList<string> series)
    {
        (int Workers, double Growth) Run(string name, int workers) => (workers, name == "weak" ? (double)workers / workerCounts[0] : 1);

        // Both series begin with the same run.
        var runs = series.SelectMany(name => workerCounts.Select(workers => Run(name, workers))).Distinct().ToList();
        var points = new Dictionary<(int, double), ScalePoint>();
        foreach (var run in runs)
        {
            Logs.Coded("measurement-started")
                .Information("Run {Number} of {Runs}: {Workers} worker(s).", points.Count + 1, runs.Count, run.Workers);
            points[run] = await MeasureAsync(run.Workers, newJob(run.Growth), isLast: run == runs[^1]);
        }

        return [.. series.Select(name => new ScaleSeries(name, [.. workerCounts.Select(workers => points[Run(name, workers)])]))];
    }

    private async Task<ScalePoint> MeasureAsync(int workers, IJob job, bool isLast)
    {
        var startsWorkers = cluster.Listen is null;
        var options = cluster with
        {
            Slots = 0,
            MinWorkers = workers,
            MostWorkers = startsWorkers ? null : workers,
            KeepsWorkers = !startsWorkers && !isLast,
            Listen = cluster.Listen ?? NodeAddress.AnyLoopbackPort,
            Node = startsWorkers ? cluster.Node with { Tls = null } : cluster.Node,
        };
        var scratch = Directory.CreateDirectory(Path.Combine(folder.Path, ".measuring"));
        try
        {
            using var journal = ResultFolder.Open(scratch.FullName, overwrite: true, resultNames: [], cluster.Advice);
            using var local = new LocalWorkers();
            await using var runner = JobRunner.Start(options);
            local.Start(startsWorkers ? workers : 0, cluster.Slots ?? 1, await runner.AddressAsync());
            var cpuBefore = Environment.CpuUsage.TotalTime;
            var run = await runner.RunAsync(job, journal);
            using var process = Process.GetCurrentProcess();
            return ScalePoint.Of(run, (Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds, process.PeakWorkingSet64 / 1e6);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
