using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>
/// Each sample is the run.db that a release left for its job. A new format adds samples, and the old ones are never
/// made anew: users have such files.
/// </summary>
public sealed class StoredJournalTests : ClusterTest
{
    private static readonly string Samples = Repository.File("tests/Cluster.Tests/Samples");

    // Plain columns, because another system's log() could change the input's hash.
    private static readonly string[] Data = [Path.Combine(Samples, "data.csv"), "--formula", "y ~ ."];

    // Chains so short that a difference in rounding cannot grow.
    private static readonly string[] Brief = ["--folds", "2", "--lambdas", "5", "--sweeps", "20"];

    [Theory]
    [InlineData("format-1.db")]
    [InlineData("format-2.db")]
    public void An_interrupted_cv_resumes_to_the_results_of_a_fresh_run(string sample)
    {
        var stored = Resume(sample, ["cv", .. Data, "--folds", "5", "--repeats", "200", "--lambdas", "8", "--segments", "2"]);

        var units = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")))["units"];
        Assert.Equal(stored, (int)units["resumed"]);
        Assert.InRange(stored, 1, (int)units["total"] - 1);
        AssertFresh("cv_curve.csv", "error");
        AssertFresh("repeats.csv", "error");
        AssertFresh("selection.csv", "frequency");
    }

    [Theory]
    [InlineData("format-2-screened.db")]
    [InlineData("format-3-screened.db")]
    public void A_finished_screened_cv_gives_the_results_of_a_fresh_run(string sample)
    {
        Resume(sample, ["cv", Data[0], "--formula", "y ~ .^2", "--posterior", "screened", "--folds", "3", "--lambdas", "8"]);

        AssertFresh("cv_curve.csv", "error");
        AssertFresh("selection.csv", "frequency");
        AssertFresh("coefficients.csv", "coefficient");
    }

    [Theory]
    [InlineData("format-2-cox.db")]
    public void A_finished_cox_cv_gives_the_results_of_a_fresh_run(string sample)
    {
        string[] model = ["--family", "cox", "--formula", "Surv(time, status) ~ x1 + x2 + x3 + x4 + offset(o)", "--prior", "adaptive"];
        Resume(sample, ["cv", Repository.Reference("responses.csv"), .. model, "--folds", "3", "--lambdas", "8", "--segments", "2"]);

        AssertFresh("cv_curve.csv", "error", "concordance");
        AssertFresh("coefficients.csv", "coefficient");
    }

    [Theory]
    [InlineData("format-3-hybrid.db")]
    public void A_finished_hybrid_cv_gives_the_results_of_a_fresh_run(string sample)
    {
        string[] model = ["--family", "poisson", "--formula", "count ~ cols('x*')", "--prior", "hybrid"];
        Resume(sample, ["cv", Repository.Reference("hybrid-wide.csv"), .. model, "--folds", "3", "--lambdas", "5"]);

        AssertFresh("cv_curve.csv", "error");
        AssertFresh("coefficients.csv", "coefficient", "background");
    }

    [Theory]
    [InlineData("format-3-blocks.db")]
    public void An_interrupted_cv_from_blocks_resumes_to_the_results_of_a_fresh_run(string sample)
    {
        string[] model = ["--family", "poisson", "--formula", "count ~ x1 + x2 + offset(o)", "--partition", "blocks"];
        string[] folds = ["--folds", "3", "--lambdas", "5", "--repeats", "3"];
        var stored = Resume(sample, ["cv", Repository.Reference("responses.csv"), .. model, .. folds]);

        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")));
        Assert.Equal("blocks", (string)summary["partition"]);
        Assert.InRange(stored, 1, (int)summary["units"]["total"] - 1);
        AssertFresh("cv_curve.csv", "error");
        AssertFresh("repeats.csv", "error");
    }

    [Theory]
    [InlineData("format-3-infer.db")]
    public void A_finished_inference_gives_the_results_of_a_fresh_run(string sample)
    {
        Resume(sample, ["infer", .. Data, "--repeats", "3", "--lambdas", "8"]);

        AssertFresh("significance.csv", "frequency", "p_value");
    }

    [Theory]
    [InlineData("format-1-compare.db")]
    [InlineData("format-2-compare.db")]
    public void A_finished_comparison_of_all_methods_gives_the_results_of_a_fresh_run(string sample)
    {
        string[] methods = ["--methods", "vgpencr,vpencr,ssgl,bglss,pencrdl"];
        Resume(sample, ["compare", .. Data, .. methods, "--inner-folds", "2", "--repeats", "2", .. Brief]);

        AssertFresh("compare_repeats.csv", "error_min", "error_paired", "error_1se");
        AssertFresh("compare_selection.csv", "vgpencr", "vpencr", "ssgl", "bglss", "pencrdl");
    }

    [Theory]
    [InlineData("format-1-study.db")]
    [InlineData("format-2-study.db")]
    public void A_finished_study_gives_the_results_of_a_fresh_run(string sample)
    {
        Resume(sample, ["study", "varying", "--size", "6", "--replications", "2", "--methods", "vgpencr,bglss", .. Brief]);

        AssertFresh("study.csv", "mspe", "mise", "true_positives", "false_positives");
        AssertFresh("study_curves.csv", "estimate");
    }

    /// <summary>Runs the job from the sample and afresh, and returns the number of stored units.</summary>
    private int Resume(string sample, string[] job)
    {
        File.Copy(Path.Combine(Samples, sample), Path.Combine(Directory.CreateDirectory(Out).FullName, "run.db"));
        var stored = JournalProbe.Units(Out);
        Assert.Contains($"Resuming: {stored:N0} of", Tool.Vgpencr([.. job, "--out", Out]).Succeeded().Errors);
        Tool.Vgpencr([.. job, "--out", Scratch["fresh"]]).Succeeded();
        return stored;
    }

    /// <summary>Later releases may round differently.</summary>
    private void AssertFresh(string file, params string[] columns) => Assert.All(columns, column =>
        Close.Absolute(ResultCells.Column(Scratch["fresh"], file, column), ResultCells.Column(Out, file, column), 1e-5));
}
