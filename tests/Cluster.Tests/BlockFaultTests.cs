using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Tall data with a link, whose folds are fitted from the sums of blocks.</summary>
public sealed class BlockFaultTests : ClusterTest
{
    private readonly string _address = $"127.0.0.1:{Machine.FreePort()}";

    [Theory]
    [InlineData("binomial", "y")]
    [InlineData("cox", "Surv(time, status)")]
    public async Task A_worker_killed_during_the_pass_and_then_a_resumed_run_leave_the_calm_runs_bytes(string family, string response)
    {
        string[] job =
        [
            "cv", Simulate(family, 30_000), "--family", family, "--formula", response + " ~ ns(., df=4)", "--partition", "blocks",
            "--repeats", "30", "--lambdas", "30",
        ];
        Tool.Vgpencr([.. job, "--out", Scratch["calm"]]).Succeeded();
        var coordinator = Start(Tool.StartInfo("vgpencr", [.. job, "--out", Out, "--listen", _address, "--slots", "0", .. Json]));

        // The fit on all rows comes first, and then a hundred units of the pass.
        var journalled = await KillWorkerAndCoordinatorAsync(coordinator, _address, units: 2);

        Tool.Vgpencr([.. job, "--out", Out]).Succeeded();

        Assert.Equal("blocks", (string)Summary["partition"]);
        Assert.InRange((double)Summary["block_check"]["gap_in_se"], 0, 0.1);
        Assert.Equal(journalled, (int)Summary["units"]["resumed"]);
        Assert.InRange(journalled, 2, (int)Summary["units"]["total"] - 1);
        Assert.Equal(JournalProbe.Units(Out), (int)Summary["units"]["total"]);
        CvTest.AssertSameResults(Scratch["calm"], Out);
    }

    /// <summary>Earlier releases took rows for every such job.</summary>
    [Fact]
    public void Auto_takes_blocks_for_tall_data_but_resumes_a_journal_of_rows_with_rows()
    {
        string[] job = ["cv", Simulate("poisson", 100_001), "--family", "poisson", "--formula", "y ~ .", "--folds", "3", "--lambdas", "8"];
        Tool.Vgpencr([.. job, "--out", Out, "--partition", "rows"]).Succeeded();

        Tool.Vgpencr([.. job, "--out", Out]).Succeeded();
        Assert.Equal(("rows", 0), ((string)Summary["partition"], (int)Summary["units"]["computed"]));
        Assert.Null(Summary["block_check"]);

        var afresh = Tool.Vgpencr([.. job, "--out", Out, "--overwrite", "--segments", "2"]).Succeeded();
        Assert.Contains("--segments has no effect", afresh.Errors);
        Assert.NotNull(Summary["block_check"]);
    }

    private JsonNode Summary => JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")));

    private string Simulate(string family, int rows)
    {
        Tool.Vgpencr("simulate", "additive", "--size", "6", "--rows", $"{rows}", "--family", family, "--out", Scratch["data.csv"])
            .Succeeded();
        return Scratch["data.csv"];
    }
}
