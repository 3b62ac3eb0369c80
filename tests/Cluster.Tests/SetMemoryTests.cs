using System.Diagnostics;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Credible sets of about 140 MB, where a process has a limited heap.</summary>
public sealed class SetMemoryTests : ClusterTest
{
    private const int UnderTwiceTheSets = 224;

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
    public async Task Where_the_worker_is_small_too_the_job_finishes_with_a_warning()
    {
        var coordinator = Start(Limited(Coordinator(), UnderTwiceTheSets));
        Start(Limited(WorkerCommand(_address), UnderTwiceTheSets));

        await coordinator.ExitsWithAsync(0);
        Assert.Single(coordinator.Events("no-sets"));
    }

    private static ProcessStartInfo Limited(ProcessStartInfo command, int megabytes)
    {
        command.Environment["DOTNET_GCHeapHardLimit"] = $"0x{(long)megabytes << 20:X}";
        return command;
    }

    private ProcessStartInfo Coordinator() =>
        Tool.StartInfo("vgpencr", [.. Job, "--out", Out, "--listen", _address, "--slots", "0", .. Json]);
}
