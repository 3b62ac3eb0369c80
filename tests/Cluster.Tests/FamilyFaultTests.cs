using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Responses with a link, and the other priors, on worker processes.</summary>
public sealed class FamilyFaultTests : ClusterTest
{
    private static readonly string Data = Repository.Reference("responses.csv");

    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    [Theory]
    [InlineData("binomial", "ill", "--prior", "adaptive")]
    [InlineData("poisson", "count", "--posterior", "screened")]
    [InlineData("cox", "Surv(time, status)", "--segments", "2")]
    public async Task A_killed_worker_and_then_a_killed_coordinator_leave_the_calm_runs_bytes(
        string family, string response, params string[] options)
    {
        string[] job =
        [
            "cv", Data, "--family", family, "--formula", response + " ~ cols('x*') + offset(o)", "--weights", "w", "--repeats", "80",
            "--lambdas", "20", .. options,
        ];
        Tool.Vgpencr([.. job, "--out", Scratch["calm"]]).Succeeded();
        var journalled = await KillWorkerAndCoordinatorAsync(StartCoordinator(job), _address, units: 1);

        Tool.Vgpencr([.. job, "--out", Out]).Succeeded();

        var units = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")))["units"];
        Assert.Equal(journalled, (int)units["resumed"]);
        Assert.InRange(journalled, 2, (int)units["total"] - 1);
        CvTest.AssertSameResults(Scratch["calm"], Out);
    }

    /// <summary>The worker makes its own kernel of the rows, and a path starts from a posterior that another process found.</summary>
    [Fact]
    public async Task A_hybrid_run_on_wide_data_has_the_calm_bytes_after_a_killed_worker_and_coordinator()
    {
        string[] job =
        [
            "cv", Repository.Reference("hybrid-wide.csv"), "--family", "poisson", "--formula", "count ~ cols('x*') + offset(o)",
            "--prior", "hybrid", "--repeats", "8", "--lambdas", "20", "--segments", "2",
        ];
        Tool.Vgpencr([.. job, "--out", Scratch["calm"]]).Succeeded();
        var journalled = await KillWorkerAndCoordinatorAsync(StartCoordinator(job), _address, units: 1);

        Tool.Vgpencr([.. job, "--out", Out]).Succeeded();

        Assert.Equal(journalled, (int)JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")))["units"]["resumed"]);
        CvTest.AssertSameResults(Scratch["calm"], Out);
    }

    /// <summary>The priors code a factor differently, so the worker gets two datasets in one input.</summary>
    [Fact]
    public async Task A_worker_compares_the_priors_on_factors_as_the_coordinator_does()
    {
        string[] job =
        [
            "compare", Data, "--family", "binomial", "--formula", "ill ~ x1 + x2 + factor(x3) + factor(x4) + x8", "--methods",
            "vgpencr,vgpencr:prior=adaptive", "--folds", "3", "--inner-folds", "3", "--repeats", "2", "--lambdas", "20",
        ];
        Tool.Vgpencr([.. job, "--out", Scratch["calm"]]).Succeeded();

        var (coordinator, worker) = (StartCoordinator(job), StartWorker(_address));

        await coordinator.ExitsWithAsync(0);
        await worker.ExitsWithAsync(0);
        Assert.Equal(4, ResultCells.Column(Out, "compare_repeats.csv", "error_min").Distinct().Count());
        Assert.All(["compare.csv", "compare_repeats.csv", "compare_selection.csv"],
            file => Assert.Equal(ResultCells.Timeless(Scratch["calm"], file), ResultCells.Timeless(Out, file)));
    }

    private RunningProcess StartCoordinator(string[] job) =>
        Start(Tool.StartInfo("vgpencr", [.. job, "--out", Out, "--listen", _address, "--slots", "0", .. Json]));
}
