using System.Diagnostics;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Credible sets of about 140 MB, where a process has a limited heap.</summary>
public sealed class SetMemoryTests : ClusterTest
{
    private const int UnderTwiceTheSets = 224, EnoughForSplits = 136;

    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    public SetMemoryTests() =>
        Tool.Vgpencr("simulate", "additive", "--size", "600", "--rows", "2000", "--out", Scratch["data.csv"]).Succeeded();

    private string[] Job => ["infer", Scratch["data.csv"], "--formula", "y ~ ns(., df=4)", "--repeats", "1"];

    [Fact]
    public async Task A_small_coordinator_gives_the_sets_of_a_large_machine()
    {
        Tool.Vgpencr([.. Job, "--out", Scratch["calm"]]).Succeeded();
        var (coordinator, _) = (Start(Limited(Coordinator(), UnderTwiceTheSets)), StartWorker(_address));

        await coordinator.ExitsWithAsync(0);
        var sets = File.ReadAllLines(Path.Combine(Out, "sets.csv"));
        Assert.Equal(["z1", "z3", "z4", "z5"], sets.Skip(1).Select(line => line.Split('(', ',')[2]).Order());
        Assert.Equal(File.ReadAllLines(Path.Combine(Scratch["calm"], "sets.csv")), sets);
    }

    [Fact]
    public async Task Sets_that_no_worker_can_hold_end_the_job_with_advice_that_finishes_it()
    {
        var (coordinator, _) = (Start(Coordinator()), Start(Limited(WorkerCommand(_address), EnoughForSplits)));
        await coordinator.ExitsWithAsync(2, "The credible sets need about 139 MB", "136 MB that this process may use", "--no-sets");
        Assert.Equal(3, JournalProbe.Units(Out));

        var (resumed, _) = (Start(Coordinator("--no-sets")), Start(Limited(WorkerCommand(_address), EnoughForSplits)));
        await resumed.ExitsWithAsync(0);
        Assert.Equal(4, JournalProbe.Units(Out));
    }

    private static ProcessStartInfo Limited(ProcessStartInfo command, int megabytes)
    {
        command.Environment["DOTNET_GCHeapHardLimit"] = $"0x{(long)megabytes << 20:X}";
        return command;
    }

    private ProcessStartInfo Coordinator(params string[] options) =>
        Tool.StartInfo("vgpencr", [.. Job, "--out", Out, "--listen", _address, "--slots", "0", .. Json, .. options]);
}
