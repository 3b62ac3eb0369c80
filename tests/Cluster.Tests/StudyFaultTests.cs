using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary><c>study</c> and <c>compare</c>, with every method, on worker processes.</summary>
public sealed class StudyFaultTests : ClusterTest
{
    private static readonly string[] Methods =
        ["--methods", "vgpencr,vpencr,ssgl,bglss,pencrdl", "--folds", "3", "--lambdas", "20", "--sweeps", "400"];

    [Fact]
    public Task A_study_survives_a_killed_worker_with_the_same_scores() =>
        CheckAsync(["study", "additive", "--size", "8,10", "--replications", "20"], "study.csv", "study_summary.csv");

    [Fact]
    public Task A_comparison_survives_a_killed_worker_with_the_same_errors() => CheckAsync(
        ["compare", Repository.File("tests/Cluster.Tests/Samples/data.csv"), "--formula", "y ~ .", "--repeats", "30", "--inner-folds", "3"],
        "compare.csv", "compare_repeats.csv", "compare_selection.csv");

    private async Task CheckAsync(string[] job, params string[] files)
    {
        Tool.Vgpencr([.. job, .. Methods, "--out", Scratch["calm"]]).Succeeded();
        var address = $"127.0.0.1:{Machine.FreePort()}";
        var coordinator = Start(
            Tool.StartInfo("vgpencr", [.. job, .. Methods, "--out", Out, "--listen", address, "--slots", "0", .. Json]));
        var doomed = StartWorker(address);
        await Wait.UntilAsync(() => JournalProbe.Units(Out) > 0, () => $"a unit from:\n{doomed.Log}");
        doomed.Kill();
        var successor = StartWorker(address, "--slots", "2");

        await coordinator.ExitsWithAsync(0);
        Assert.NotEmpty(coordinator.Events("worker-lost"));
        await successor.ExitsWithAsync(0);
        Assert.Equal(2L, JournalProbe.Query(Out, "SELECT count(DISTINCT worker) FROM units"));
        Assert.All(files, file => Assert.Equal(ResultCells.Timeless(Scratch["calm"], file), ResultCells.Timeless(Out, file)));
    }
}
