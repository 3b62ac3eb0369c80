using System.Globalization;
using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests;

/// <summary>What the hybrid prior's runs print and write.</summary>
public sealed class HybridCommandTests : IDisposable
{
    private static readonly string Tall = Repository.Reference("hybrid-tall.csv"), Wide = Repository.Reference("hybrid-wide.csv");

    private readonly ScratchFolder _scratch = new();

    private JsonNode Summary => JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]));

    [Theory]
    [InlineData(false, "gaussian", "y")]
    [InlineData(true, "poisson", "count")]
    public void The_files_keep_selection_and_background_apart_and_the_model_predicts_with_both(bool isWide, string family, string response)
    {
        var data = isWide ? Wide : Tall;
        var run = Hybrid("cv", data, "--family", family, "--formula", response + " ~ keep(x1) + cols('x*')", "--folds", "4");

        var (selection, coefficients) = (Cells("out/selection.csv"), Cells("out/coefficients.csv"));
        var selected = selection.Where(row => row["selected"] == "true").Select(row => row["group"]).ToList();
        Assert.Contains("x2", selected);
        Assert.Contains("x2", selection.Where(row => row["clear"] == "true").Select(row => row["group"]));
        Assert.InRange(selected.Count, 2, selection.Count / 2);
        Assert.Equal(selected, coefficients.Skip(1).Where(row => row["coefficient"] != row["background"]).Select(row => row["group"]));
        Assert.Equal(["(Intercept)", "x1"], coefficients.Where(row => Number(row["background"]) == 0).Select(row => row["column"]));
        var share = $"carries {100 * (double)Summary["background"]["share"]:F0}% of the prediction";
        Assert.Contains(share, run.Output);
        Assert.Contains(share, File.ReadAllText(_scratch["out/report.html"]));

        var predicted = Tool.Vgpencr("predict", _scratch["out/model.json"], data, "--type", "link").Succeeded();
        File.WriteAllText(_scratch["links.csv"], predicted.Output);
        var sums = Cells(data).Select(row =>
            coefficients.Sum(term => Number(term["coefficient"]) * Number(row.GetValueOrDefault(term["column"], "1"))));
        Close.Absolute([.. sums], [.. Cells("links.csv").Select(row => Number(row.Values.Last()))], 1e-9);
    }

    [Fact]
    public void A_clear_group_that_lambda_leaves_to_the_background_is_named()
    {
        var run = Hybrid("fit", Tall, "--formula", "y ~ cols('x*')", "--lambda", "1e12");

        Assert.Empty(Summary["selected"].AsArray());
        Assert.Matches("stand out clearly, .*: x2", run.Output);
        Assert.DoesNotContain("No group stands out", File.ReadAllText(_scratch["out/report.html"]));
    }

    [Fact]
    public void On_noise_the_densest_model_has_few_groups_and_calls_them_no_findings()
    {
        var run = Hybrid("fit", Wide, "--formula", "o ~ cols('x*')", "--lambda", "1e-6");

        Assert.InRange(Summary["selected"].AsArray().Count, 1, 5);
        Assert.DoesNotContain(Cells("out/selection.csv"), row => row["clear"] == "true");
        Assert.All([run.Output, File.ReadAllText(_scratch["out/report.html"])], text => Assert.Contains("are no findings", text));
    }

    [Fact]
    public void The_order_of_a_factors_levels_changes_no_error()
    {
        double Error(string factor)
        {
            Hybrid("cv", Tall, "--formula", $"y ~ cols('x*') - x42 + {factor}", "--folds", "4", "--path-tol", "1e-9", "--overwrite");
            return (double)Summary["error"]["mean"];
        }

        Assert.Equal(Error("factor(x42)"), Error("relevel(factor(x42), ref='1')"), 1e-6);
    }

    [Fact]
    public void Infer_tests_the_groups_that_stand_out()
    {
        Hybrid("infer", Tall, "--formula", "y ~ cols('x*')", "--repeats", "5", "--lambdas", "10");

        Assert.Contains("x2", Summary["significant"].AsArray().Select(name => (string)name));
    }

    [Fact]
    public void A_comparison_gives_each_prior_the_errors_of_its_own_run()
    {
        string[] job = [Wide, "--formula", "y ~ cols('x*')", "--folds", "3", "--inner-folds", "3", "--repeats", "1", "--lambdas", "10"];
        Tool.Vgpencr(["compare", .. job, "--methods", "vgpencr:prior=hybrid,vgpencr", "--out", _scratch["both"]]).Succeeded();
        Hybrid(["cv", .. job, "--nested"]);

        var errors = Cells("both/compare_repeats.csv").ConvertAll(row => Number(row["error_min"]));
        Assert.Equal((double)Summary["nested"]["min"]["mean"], errors[0], 1e-12);
        Assert.NotEqual(errors[0], errors[1], 1e-3);
    }

    [Theory]
    [InlineData("--posterior", "screened")]
    [InlineData("--tau", "0.1")]
    public void An_option_that_it_has_no_use_for_is_refused(string option, string value) => Tool
        .Vgpencr("cv", Tall, "--formula", "y ~ cols('x*')", "--prior", "hybrid", option, value, "--out", _scratch["out"])
        .Refused(option, "hybrid");

    public void Dispose() => _scratch.Dispose();

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private ToolRun Hybrid(params string[] job) => Tool.Vgpencr([.. job, "--prior", "hybrid", "--out", _scratch["out"]]).Succeeded();

    private List<Dictionary<string, string>> Cells(string file)
    {
        var lines = File.ReadLines(Path.IsPathRooted(file) ? file : _scratch[file]).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
