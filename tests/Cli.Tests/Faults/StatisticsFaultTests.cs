using System.Text.Json;
using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Ordinary data on which an estimator can go wrong. The expected figures are those of R's lm.</summary>
public sealed class StatisticsFaultTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void One_unusual_fold_does_not_lead_the_paired_rule_past_1se()
    {
        var outcome = Cv("paired-rule-far-from-best", "y ~ .", "--fold-column", "site");

        Assert.InRange(Error(outcome), 0.95, 1.13);
        Assert.Equal(["v1"], Selected(outcome));
    }

    [Theory]
    [InlineData("y ~ keep(prev) + .")]
    [InlineData("y ~ .")]
    public void A_covariate_that_explains_nearly_everything_leaves_the_other_effects_whole(string formula)
    {
        var outcome = Cv("high-r2-effect-halved", formula);

        // 19.4, with a standard error of 0.8; the noise has the variance 100.
        Assert.InRange(outcome.Numbers("coefficients.csv", "coefficient")[2], 19.4 - 1.6, 19.4 + 1.6);
        Assert.InRange(Error(outcome), 85, 105);
        Assert.Equal(["prev", "v1"], Selected(outcome));
    }

    [Theory]
    [InlineData("y ~ poly(year,2,raw=TRUE) + v1 + v2 + v3", "poly(year,2,raw=TRUE)")]
    [InlineData("y ~ year + I(year^2) + v1 + v2 + v3", "year with I(year^2)")]
    public void A_raw_quadratic_in_the_year_is_named_with_its_remedy(string formula, string term)
    {
        var warning = Assert.Single(Warnings(Cv("raw-year-quadratic-missed", formula)));

        Assert.Contains($"misses a clear effect of {term}.", warning);
        Assert.Contains("poly() without raw=TRUE", warning);
    }

    [Fact]
    public void A_selected_term_that_lambda_holds_back_is_not_blamed_on_its_coding()
    {
        var random = new Random(1);
        var rows = from row in Enumerable.Range(0, 5000)
                   let x = random.NextDouble()
                   select $"{Math.Sin(5 * x) + random.NextDouble()},{x}\n";
        string[] job = ["fit", _scratch.Write("wave.csv", "y,x\n" + string.Concat(rows)), "--formula", "y ~ poly(x, 3, raw=TRUE)"];
        var lambdas = Outcome.Of(_scratch["path"], job).Numbers("path.csv", "lambda");

        var warning = Assert.Single(Warnings(Outcome.Of(_scratch["large"], [.. job, "--lambda", $"{lambdas[20]}"])));

        Assert.Contains("so large a lambda shrinks it", warning);
        Assert.Empty(Warnings(Outcome.Of(_scratch["small"], [.. job, "--lambda", $"{lambdas[^1]}"])));
    }

    [Fact]
    public void The_orthogonal_quadratic_is_found_and_needs_no_warning()
    {
        var outcome = Cv("raw-year-quadratic-missed", "y ~ poly(year,2) + v1 + v2 + v3");

        Assert.InRange(Error(outcome), 0.25, 0.3);
        Assert.DoesNotContain(Warnings(outcome), warning => warning.Contains("misses"));
    }

    [Fact]
    public void A_factor_that_is_lost_to_its_first_level_is_named_with_its_remedy()
    {
        var warning = Assert.Single(Warnings(Cv("reference-level-decides", "y ~ .")));

        Assert.Contains("misses a clear effect of g.", warning);
        Assert.Contains("relevel", warning);
    }

    [Fact]
    public void A_warning_has_the_same_code_in_the_summary_and_in_the_json_log()
    {
        var outcome = Cv("reference-level-decides", "y ~ .", "--log-format", "json");

        Assert.Equal(["hidden-effect"], outcome.Summary.GetProperty("warning_codes").Deserialize<string[]>());
        Assert.Contains(("hidden-effect", Warnings(outcome)[0]), Logged(outcome.Run));
    }

    [Fact]
    public void A_refusal_has_its_code_and_its_flags_in_the_json_log()
    {
        var data = Repository.File("tests/Faults/reference-level-decides/data.csv");

        var run = Tool.Vgpencr("cv", data, "--formula", "y ~ .", "--folds", "999", "--log-format", "json", "--out", _scratch["out"]);

        Assert.Equal((2, "bad-folds"), (run.ExitCode, Logged(run)[^1].Code));
        Assert.StartsWith("--folds is 999", Logged(run)[^1].Message);
    }

    [Fact]
    public void A_strong_signal_among_very_many_columns_is_found()
    {
        var outcome = Cv("wide-strong-signal-lost", "y ~ .^2", "--folds", "5");

        Assert.InRange(Error(outcome), 0.15, 0.4);
        Assert.InRange(outcome.Numbers("coefficients.csv", "coefficient")[7], 2.7, 3.1);
        Assert.Equal("screened", outcome.Summary.GetProperty("posterior").GetString());
        Assert.All([outcome.Run.Output, outcome.Text("report.html")], text => Assert.Contains("working set of", text));
    }

    [Fact]
    public void A_run_that_began_with_the_full_posterior_resumes_with_it()
    {
        string[] options = ["--folds", "2", "--lambdas", "5"];
        Cv("wide-strong-signal-lost", "y ~ .^2", [.. options, "--posterior", "full"]);

        var resumed = Cv("wide-strong-signal-lost", "y ~ .^2", options).Summary;

        Assert.Equal("full", resumed.GetProperty("posterior").GetString());
        Assert.Equal(0, resumed.GetProperty("units").GetProperty("computed").GetInt32());
    }

    [SkippableFact]
    public void A_method_that_predicts_worse_than_the_mean_says_so()
    {
        var (data, formula) = (Repository.External("real/meats.csv"), File.ReadAllText(Repository.External("real/meats.formula")));

        var outcome = Outcome.Of(_scratch["out"], "cv", data, "--formula", formula, "--fold-column", "fold", "--method", "bglss");

        Assert.Contains(Warnings(outcome), warning => warning.Contains("worse than the null model"));
    }

    [Fact]
    public void The_remedy_finds_the_factor()
    {
        var outcome = Cv("reference-level-decides", "y ~ relevel(factor(g), ref='drug01') + v1 + v2 + v3");

        Assert.Contains(Selected(outcome), group => group.StartsWith("relevel", StringComparison.Ordinal));
        Assert.DoesNotContain(Warnings(outcome), warning => warning.Contains("misses"));
    }

    public void Dispose() => _scratch.Dispose();

    private static List<(string Code, string Message)> Logged(ToolRun run) =>
        [.. run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))
            .Select(line => ((string)line["Properties"]["Code"], (string)line["RenderedMessage"]))];

    private static double Error(Outcome outcome) => outcome.Summary.GetProperty("error").GetProperty("mean").GetDouble();

    private static string[] Selected(Outcome outcome) => outcome.Summary.GetProperty("selected").Deserialize<string[]>();

    private static string[] Warnings(Outcome outcome) => outcome.Summary.GetProperty("warnings").Deserialize<string[]>();

    private Outcome Cv(string name, string formula, params string[] options) =>
        Outcome.Of(_scratch["out"], ["cv", Repository.File($"tests/Faults/{name}/data.csv"), "--formula", formula, .. options]);
}
