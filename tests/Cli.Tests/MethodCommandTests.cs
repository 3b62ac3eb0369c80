using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests;

/// <summary>The comparison methods, <c>study</c> and <c>compare</c>, as processes.</summary>
public sealed class MethodCommandTests : IDisposable
{
    private const string Formula = "y ~ ns(z1, df=4) + ns(z2, df=4) + z3 + z5 + z6";

    private static readonly string Data = Repository.File("examples/additive.csv");

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("ssgl", "--lambdas", false, false)]
    [InlineData("bglss", "--sweeps", true, false)]
    [InlineData("pencrdl", "--sweeps", true, true)]
    public void Cv_gives_the_same_files_on_any_slots_and_from_its_journal(string method, string option, bool isSampler, bool hasLevel)
    {
        string[] Cv(string folder, string slots)
        {
            Run(folder, "cv", Data, "--formula", Formula, "--method", method, option, "60", "--folds", "3", "--nested", "--slots", slots);
            return Array.ConvertAll(Outcome.Reproducible, name => File.ReadAllText(_scratch[$"{folder}/{name}"]));
        }

        var first = Cv("one", "1");
        Assert.Equal(first, Cv("three", "3"));
        Assert.Equal(first, Cv("one", "1"));
        var summary = JsonNode.Parse(File.ReadAllText(_scratch["one/summary.json"])).AsObject();
        Assert.Equal((method, "min", 0), ((string)summary["method"], (string)summary["rule"], (int)summary["units"]["computed"]));
        Assert.Equal((isSampler, hasLevel), (summary.ContainsKey("effective_sample_size"), summary.ContainsKey("credible_level")));
        Assert.Contains("ns(z1, df=4)", summary["selected"].AsArray().Select(name => (string)name));
        Assert.DoesNotContain("NaN", File.ReadAllText(_scratch["one/report.html"]));
        Assert.Equal(202, Tool.Vgpencr("predict", _scratch["one/model.json"], Data).Succeeded().Output.Split('\n').Length);
    }

    [Fact]
    public void Fit_saves_the_model_at_a_lambda_between_the_rungs()
    {
        Run("fit", "fit", Data, "--formula", Formula, "--method", "ssgl", "--lambda", "20.5");
        Assert.Equal(20.5, (double)JsonNode.Parse(File.ReadAllText(_scratch["fit/model.json"]))["lambda"]);
        Assert.Equal(["100", "NA"], [Read("fit/path.csv")[0]["lambda"], Read("fit/path.csv")[0]["credible_level"]]);
    }

    [Theory]
    [InlineData("cv --method ssgl --segments 2", "--segments", "ssgl")]
    [InlineData("cv --sweeps 100", "--sweeps", "vgpencr")]
    [InlineData("cv --method pencrdl --tau cv", "--tau", "pencrdl")]
    [InlineData("fit --method pencrdl --level 0.9", "--level", "pencrdl")]
    [InlineData("fit --method bglss --lambda 1", "--lambda", "bglss")]
    [InlineData("compare --methods vgpencr", "--methods", "two")]
    [InlineData("compare --methods vgpencr,lasso", "'lasso'", "bglss")]
    [InlineData("compare --methods ssgl,ssgl", "--methods", "twice")]
    [InlineData("compare --methods vgpencr,ssgl:sweeps=100", "sweeps", "ssgl")]
    [InlineData("compare --methods vgpencr,ssgl:folds=3", "'folds=3'", "inner-folds")]
    [InlineData("compare --methods vgpencr,ssgl:repeats=0", "repeats", "at least 1")]
    [InlineData("compare --methods vgpencr,ssgl:inner-folds=190", "--inner-folds", "180")]
    [InlineData("study sparse --size 10", "'sparse'", "dense")]
    [InlineData("study dense", "--size", "required")]
    [InlineData("study varying --size 3", "--size", "6")]
    [InlineData("study varying --size 6 --folds 51", "--folds", "50")]
    [InlineData("study dense --size 5 --methods ssgl --cycles 2,3", "--cycles", "ssgl")]
    public void Options_that_cannot_apply_are_refused(string command, string option, string detail)
    {
        string[] data = command.StartsWith("study", StringComparison.Ordinal) ? [] : [Data, "--formula", Formula];
        Tool.Vgpencr([.. command.Split(' '), .. data, "--out", _scratch["refused"]]).Refused(option, detail);
    }

    [Theory]
    [InlineData("cv --method bglss --rule 1se", "--rule has no effect on bglss")]
    [InlineData("study additive --size 5 --replications 1 --methods bglss --rule 1se", "--rule has no effect on bglss")]
    [InlineData("compare --methods ssgl,bglss:rule=1se --nested false --rule min", "rule in bglss:rule=1se has no effect on bglss")]
    public void A_rule_with_no_lambda_to_pick_gets_one_warning(string command, string warning)
    {
        string[] data = command.StartsWith("study", StringComparison.Ordinal) ? [] : [Data, "--formula", Formula];
        var lines = Run("idle", [.. command.Split(' '), .. data, "--folds", "3", "--sweeps", "40"]).Errors.Split('\n');
        Assert.Contains(warning, Assert.Single(lines, line => line.Contains("no effect", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_credible_level_is_printed_only_where_it_picked_the_model()
    {
        Assert.Contains("(credible level 0.95)", Run("level", "fit", Data, "--formula", Formula, "--level", "0.95").Output);
        Assert.DoesNotContain("credible level", Run("cv", "cv", Data, "--formula", Formula).Output);
    }

    [Fact]
    public void Compare_gives_each_method_the_errors_of_its_own_nested_cv_and_tests_the_common_repeats()
    {
        string[] folds = [Data, "--formula", Formula, "--folds", "3", "--inner-folds", "3", "--repeats", "4", "--seed", "9"];
        string[] shared = [.. folds, "--lambdas", "20"];
        var output = Run("all", ["compare", .. shared, "--methods", "ssgl:repeats=3,vgpencr,bglss:sweeps=200"]).Output;
        var (repeats, summary) = (Read("all/compare_repeats.csv").ToLookup(row => row["method"]), Read("all/compare.csv"));
        foreach (var (label, method, rule) in new[] { ("vgpencr", "vgpencr", "paired"), ("ssgl:repeats=3", "ssgl", "min") })
        {
            Run(method, ["cv", .. shared, "--nested", "--method", method]);
            var alone = Read(method + "/repeats.csv").Select(row => row["nested_" + rule]).Take(method == "ssgl" ? 3 : 4);
            Assert.Equal(alone, repeats[label].Select(row => row["error"]));
        }

        double[] Errors(string label) => [.. repeats[label].Select(row => Outcome.Parse(row["error"]))];
        var wins = Errors("ssgl:repeats=3").Zip(Errors("vgpencr")).Count(pair => pair.First < pair.Second);
        Assert.Equal(["method", "median", "iqr", "seconds_per_fold", "sign_test_p"], summary[0].Keys.Take(5));
        Assert.Equal([$"{wins}", $"{3 - wins}", "NA"], [summary[0]["wins"], summary[0]["losses"], summary[1]["sign_test_p"]]);
        Close.Absolute([wins is 0 or 3 ? 0.25 : 1], [Outcome.Parse(summary[0]["sign_test_p"])], 1e-12);
        Assert.Equal(Errors("ssgl:repeats=3").Order().ElementAt(1), Outcome.Parse(summary[0]["median"]), 1e-12);
        Assert.All(summary, row => Assert.InRange(Outcome.Parse(row["seconds_per_fold"]), 1e-5, 60));
        Assert.Contains("\"ns(z1, df=4)\",4,1,1,1", File.ReadAllLines(_scratch["all/compare_selection.csv"]));
        Assert.All([output, File.ReadAllText(_scratch["all/report.html"])], text => Assert.Contains("this dataset only", text));

        Run("bglss", ["cv", .. folds, "--nested", "--method", "bglss", "--sweeps", "200"]);
        var least = (double)JsonNode.Parse(File.ReadAllText(_scratch["bglss/summary.json"]))["effective_sample_size"]["least"];
        Assert.Equal(("NA", least), (summary[0]["effective_sample_size"], Outcome.Parse(summary[2]["effective_sample_size"])));
    }

    [Fact]
    public void A_studys_first_replication_is_cv_on_the_simulated_file()
    {
        Run("study", "study", "additive", "--size", "12", "--replications", "1", "--seed", "4", "--rule", "min");
        var formula =
            Tool.Vgpencr("simulate", "additive", "--size", "12", "--seed", "4", "--out", _scratch["data.csv"]).Succeeded().Output.Trim();
        Run("cv", "cv", _scratch["data.csv"], "--formula", formula, "--seed", "4", "--rule", "min");
        var (row, summary) = (Assert.Single(Read("study/study.csv")), JsonNode.Parse(File.ReadAllText(_scratch["cv/summary.json"])));
        Assert.Equal(["method", "replication", "youden", "mcc", "mspe", "mise", "seconds"], row.Keys.Take(7));
        Assert.Equal(
            ["4", $"{summary["selected"].AsArray().Count - 4}", $"{summary["elbo"].AsArray().Count}", "NA"],
            [row["true_positives"], row["false_positives"], row["cycles"], row["mise"]]);
        Assert.InRange(Outcome.Parse(row["mspe"]), 0.8, 1.5);
    }

    [Fact]
    public void Screening_selects_as_well_as_the_full_posterior_where_interactions_mask_and_mimic_main_effects()
    {
        Run("study", "study", "categorical", "--size", "12", "--methods", "vgpencr,vgpencr:posterior=screened");
        var mcc = Read("study/study.csv").GroupBy(row => row["method"])
            .ToDictionary(rows => rows.Key, rows => rows.Average(row => Outcome.Parse(row["mcc"])));
        Assert.InRange(mcc["vgpencr:posterior=screened"], mcc["vgpencr"] - 0.02, 1);
    }

    [Fact]
    public void A_study_recovers_varying_coefficients_whatever_the_slots_and_protects_its_folder()
    {
        string[] study = ["study", "varying", "--size", "8,10", "--replications", "2", "--folds", "3", "--cycles", "2"];
        string[] methods = ["--methods", "vgpencr,bglss:replications=1", "--sweeps", "200"];
        Run("one", [.. study, .. methods, "--slots", "1"]);
        Run("three", [.. study, .. methods, "--slots", "3"]);
        var (rows, summary) = (Read("one/study.csv"), Read("one/study_summary.csv"));
        IEnumerable<string> Timeless(string file) =>
            Read(file).SelectMany(row => row.Where(cell => cell.Key != "seconds"), (_, cell) => cell.Value);
        Assert.Equal(Timeless("one/study.csv"), Timeless("three/study.csv"));
        Assert.Equal(["vgpencr:cycles=2", "vgpencr", "bglss:replications=1"], summary[..3].Select(row => row["method"]));
        Assert.Equal((10, "2", "NA"), (rows.Count, rows[0]["cycles"], summary[2]["mspe_se"]));
        Assert.All(rows.Where(row => row["cycles"] != "2"), row =>
            Assert.True(row["true_positives"] == "6" && Outcome.Parse(row["mise"]) < 2 && Outcome.Parse(row["mspe"]) < 1.7));
        Assert.True(Outcome.Parse(summary[0]["mspe"]) > Outcome.Parse(summary[1]["mspe"]), "More cycles predict better.");
        double first = Outcome.Parse(rows[0]["mspe"]), second = Outcome.Parse(rows[1]["mspe"]);
        Close.Absolute(
            [(first + second) / 2, Math.Abs(first - second) / 2],
            [Outcome.Parse(summary[0]["mspe"]), Outcome.Parse(summary[0]["mspe_se"])], 1e-12);
        Assert.Contains(Read("one/study_curves.csv"), row => (row["covariate"], row["t"], row["truth"]) == ("x6", "10", "-5"));

        // Five metrics, and at the larger size nine coefficient functions.
        Assert.Equal(5 + 9, File.ReadAllText(_scratch["one/report.html"]).Split("<svg").Length - 1);
        Tool.Vgpencr([.. study, .. methods, "--seed", "2", "--out", _scratch["one"]]).Refused("--seed", "--overwrite");
    }

    private ToolRun Run(string folder, params string[] arguments) => Tool.Vgpencr([.. arguments, "--out", _scratch[folder]]).Succeeded();

    /// <summary>For files that have no quoted cell.</summary>
    private List<OrderedDictionary<string, string>> Read(string file)
    {
        var lines = File.ReadAllLines(_scratch[file]).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => new OrderedDictionary<string, string>(lines[0].Zip(cells, KeyValuePair.Create)))];
    }
}
