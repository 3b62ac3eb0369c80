using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

public sealed class InferenceFaultTests : ClusterTest
{
    private static readonly string[] Files = ["significance.csv", "intervals.csv", "effects.csv", "sets.csv"];

    private static readonly string[] Job =
    [
        "infer", Repository.File("tests/Reference/inference.csv"), "--formula", "Surv(cox, status) ~ keep(c) + ns(a, df=3) + b1 + b2",
        "--family", "cox", "--fold-by", "id", "--repeats", "200",
    ];

    [Fact]
    public async Task A_killed_worker_and_a_resumed_run_give_the_bytes_of_a_calm_one()
    {
        Tool.Vgpencr([.. Job, "--out", Scratch["calm"]]).Succeeded();
        var address = $"127.0.0.1:{Machine.FreePort()}";
        var coordinator = Start(Tool.StartInfo("vgpencr", [.. Job, "--out", Out, "--listen", address, "--slots", "0", .. Json]));
        var doomed = StartWorker(address);
        await Wait.UntilAsync(() => JournalProbe.Units(Out) > 0, () => $"a unit from:\n{doomed.Log}");
        doomed.Kill();
        coordinator.Kill();

        Tool.Vgpencr([.. Job, "--out", Out]).Succeeded();

        Assert.Equal(2L, JournalProbe.Query(Out, "SELECT count(DISTINCT worker) FROM units"));
        Assert.All(Files, file =>
            Assert.Equal(File.ReadAllBytes(Path.Combine(Scratch["calm"], file)), File.ReadAllBytes(Path.Combine(Out, file))));
    }
}
