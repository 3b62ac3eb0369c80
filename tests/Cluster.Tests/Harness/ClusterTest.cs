using System.Diagnostics;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Gives a test a scratch folder and processes that end with it.</summary>
public abstract class ClusterTest : IDisposable
{
    internal static readonly string[] Json = ["--log-format", "json"];

    private readonly List<RunningProcess> _processes = [];

    internal ScratchFolder Scratch { get; } = new();

    internal string Out => Scratch["out"];

    /// <summary>A coordinator in the test's own process that computes nothing itself.</summary>
    internal static RunOptions Listening => new() { Slots = 0, Listen = new NodeOptions().Bind(HostPort.AnyLoopbackPort) };

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    internal RunningProcess Start(ProcessStartInfo start)
    {
        _processes.Add(new RunningProcess(start));
        return _processes[^1];
    }

    internal RunningProcess StartWorker(object coordinator, params string[] options) =>
        Start(WorkerCommand(coordinator, [.. options, .. Json]));

    internal static ProcessStartInfo WorkerCommand(object coordinator, params string[] options) =>
        Tool.StartInfo(
            "vgpencr-worker",
            ["--join", $"{coordinator}", .. options.Contains("--slots") ? options : [.. options, "--slots", "1"]]);

    /// <summary>
    /// Kills a job's worker once so many units are journalled, and its coordinator once a second worker has added one. Returns the
    /// units that the journal then has.
    /// </summary>
    internal async Task<int> KillWorkerAndCoordinatorAsync(RunningProcess coordinator, string address, int units)
    {
        var doomed = StartWorker(address);
        await Wait.UntilAsync(() => JournalProbe.Units(Out) >= units, () => $"{units} unit(s) from:\n{doomed.Log}");
        doomed.Kill();
        var successor = StartWorker(address);
        await Wait.UntilAsync(
            () => (long)JournalProbe.Query(Out, "SELECT count(DISTINCT worker) FROM units") == 2, () => $"a unit from:\n{successor.Log}");
        coordinator.Kill();
        successor.Kill();
        return JournalProbe.Units(Out);
    }

    internal string MakeCerts(string name)
    {
        Tool.Vgpencr("certs", "--out", Scratch[name]).Succeeded();
        return Scratch[name];
    }

    internal ResultFolder OpenFolder(bool overwrite = false) => ResultFolder.Open(Out, overwrite, ["model.json"], Advice.Resume);

    /// <summary>Runs a job as a command does, from opening the folder to dismissing the workers.</summary>
    internal async Task<RunRecord> RunAsync(IJob job, RunOptions options = null, Action<HostPort> startWorkers = null)
    {
        using var folder = OpenFolder();
        await using var runner = JobRunner.Start(options ?? new RunOptions { Slots = 2 });
        startWorkers?.Invoke(await runner.AddressAsync());
        return await runner.RunAsync(job, folder).WaitAsync(Wait.Patience);
    }
}
