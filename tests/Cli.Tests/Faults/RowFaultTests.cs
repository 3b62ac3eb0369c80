using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Rows and study designs that would give a wrong answer in silence. The expected figures are those of R.</summary>
public sealed partial class RowFaultTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("cv")]
    [InlineData("fit")]
    [InlineData("infer", "--repeats", "2")]
    public void Upsampled_rows_are_counted_as_by_duplicated(string command, params string[] options)
    {
        var warning = Warning(Run(command, "copied-rows", "y ~ .", ["--family", "binomial", .. options]), "copied-rows");

        Assert.Contains("160 are exact copies", warning);
        Assert.Contains("row 4 repeats row 1", warning);
    }

    [Fact]
    public void A_dominant_weight_is_named_by_its_row()
    {
        var outcome = Run("cv", "dominant-weight", "b ~ x1+x2+x3+x4+x5", "--family", "binomial", "--weights", "w", "--folds", "5");

        Assert.Contains("about 1 effective row of the 200", Warning(outcome, "dominant-weight"));
        Assert.Contains("1E+12 in row 8", Warning(outcome, "dominant-weight"));
    }

    [Fact]
    public void A_column_that_only_the_dead_have_is_named_and_leaving_it_out_gives_the_ratio_of_coxph()
    {
        var warning = Warning(Run("cv", "dropped-rows-differ", "Surv(time, died) ~ .", "--family", "cox"), "dropped-rows-differ");
        var mended = Run("cv", "dropped-rows-differ", "Surv(time, died) ~ keep(x + z)", "--family", "cox");

        Assert.Contains("lacking 'cause'", warning);
        Assert.Contains("the mean of died is 0 in those 171, and 1 in the 129 in use", warning);
        Assert.Equal(3.0154, mended.Numbers("coefficients.csv", "hazard_ratio")[0], 0.001);
    }

    [Fact]
    public void A_huge_value_is_named_by_its_row_and_capping_it_finds_the_predictor()
    {
        var warning = Warning(Run("cv", "one-large-value", "y ~ .", "--family", "binomial"), "extreme-value");
        var mended = Run("cv", "one-large-value", "y ~ pmin(x1, 5) + x2 + x3 + x4", "--family", "binomial");

        // The ratio is sd(x1) / sd(x1[-1]), and glm has 1.45 with a standard error of 0.18.
        Assert.Contains("x1 (2000 in row 1 makes it 97.3 times as large)", warning);
        Assert.Equal(1.45, mended.Numbers("coefficients.csv", "coefficient")[1], 0.18);
        Assert.Empty(Codes(mended));
    }

    [Fact]
    public void A_rare_first_level_is_named_and_the_remedy_gives_the_directions_of_glm()
    {
        var warning = Warning(Run("cv", "rare-first-level", "y ~ g + z", "--family", "binomial"), "rare-first-level");
        var mended = Run("cv", "rare-first-level", "y ~ relevel(factor(g), ref='b') + z", "--family", "binomial");

        Assert.Contains("g ('a' has 1.6% of the rows, and 'b' the most)", warning);
        Assert.Contains("relevel(", warning);

        // These are shrunk, and glm has 0.41, -1.33 and -0.21.
        Assert.Equal([1, -1, -1], mended.Numbers("coefficients.csv", "coefficient")[1..4].Select(Math.Sign));
        Assert.Empty(Codes(mended));
    }

    [Fact]
    public void Kept_sites_of_one_event_are_named_as_the_cause_and_shrinking_them_beats_the_null_model()
    {
        var warning = Warning(Run("cv", "kept-small-sites", "y ~ keep(site) + .", "--family", "binomial"), "worse-than-null");
        var mended = Run("cv", "kept-small-sites", "y ~ .", "--family", "binomial").Summary;

        Assert.Contains("the kept site ('s14', 's18', 's19', 's6', 's8')", warning);
        Assert.DoesNotContain("Do not rely", warning);
        Assert.InRange(mended.GetProperty("error").GetProperty("mean").GetDouble(), 0, mended.GetProperty("null_error").GetDouble());
    }

    [Theory]
    [InlineData("60", false)]
    [InlineData("4", true)]
    public void There_is_a_ROC_curve_only_where_a_fold_has_a_pair(string folds, bool hasPairs)
    {
        var page = Page(Run("cv", "leave-one-out-roc", "y ~ keep(x1) + .", "--family", "binomial", "--folds", folds));

        Assert.Equal(hasPairs, page.Contains("false positive rate"));
        Assert.Equal(!hasPairs, page.Contains("No fold holds a pair"));
    }

    [Theory]
    [InlineData("matched-sets", "case ~ x + (1 | set)", "binomial", "--fold-by set", "factor(set)")]
    [InlineData("start-stop", "Surv(stop, status) ~ z + frailty(id)", "cox", "--fold-by id", "factor(id)")]
    [InlineData("start-stop", "Surv(stop, status) ~ tt(treated)", "cox", "Surv(start, stop, status)", "Surv(time, status)")]
    public void A_refusal_advises_no_invalid_analysis(string name, string formula, string family, string valid, string invalid)
    {
        var run = Tool.Vgpencr("infer", Data(name), "--formula", formula, "--family", family, "--out", _scratch["out"]);

        run.Refused(valid);
        Assert.DoesNotContain(invalid, run.Errors);
    }

    [Theory]
    [InlineData("infer", "case ~ keep(x) + keep(z) + keep(factor(set))", "--repeats", "2")]
    [InlineData("fit", "case ~ x + z + factor(set)")]
    public void A_dummy_for_each_matched_set_gets_a_warning(string command, string formula, params string[] options) => Assert.Contains(
        "factor(set) has 100 levels for 200 rows",
        Warning(Run(command, "matched-sets", formula, ["--family", "binomial", .. options]), "small-sets"));

    [Fact]
    public void The_report_gives_an_effect_beside_its_interactions_at_the_means()
    {
        var outcome = Run("cv", "kept-with-interactions", "y ~ keep(trt*(age + sbp))");

        // With centred covariates lm has -0.4459, and without it has 1.6271.
        Assert.Contains("trt at the mean of sbp , age -0.446", Page(outcome));
        Assert.Equal(1.6271, outcome.Numbers("coefficients.csv", "coefficient")[1], 0.001);
    }

    [Fact]
    public void An_effect_that_cannot_be_moved_to_the_means_is_marked_as_partial() => Assert.Contains(
        "trt without its part in I(trt*age)", Page(Run("cv", "kept-with-interactions", "y ~ keep(trt + age + I(trt*age))")));

    [Theory]
    [InlineData("y ~ trt + age", true)]
    [InlineData("y ~ trt + age + sbp + I(sbp %% 2) + I(sbp %% 3) + I(sbp %% 5) + I(age %% 2) + I(age %% 3)", false)]
    public void That_nothing_is_gained_by_dropping_groups_is_a_line_of_the_result_and_only_where_none_is(string formula, bool hasAll)
    {
        var outcome = Run("cv", "kept-with-interactions", formula);

        Assert.Equal(hasAll, outcome.Column("selection.csv", "selected").All(selected => selected == "true"));
        Assert.Equal(hasAll, outcome.Run.Output.Contains("Nothing is gained by dropping groups"));
        Assert.Equal(hasAll, Page(outcome).Contains("Nothing is gained by dropping groups"));
        Assert.Empty(Codes(outcome));
    }

    public void Dispose() => _scratch.Dispose();

    private static string Data(string name) => Repository.File($"tests/Faults/{name}/data.csv");

    private static string[] Codes(Outcome outcome) => outcome.Summary.GetProperty("warning_codes").Deserialize<string[]>();

    private static string Warning(Outcome outcome, string code) => Assert.Single(
        outcome.Summary.GetProperty("warnings").Deserialize<string[]>().Zip(Codes(outcome)), warning => warning.Second == code).First;

    private static string Page(Outcome outcome) => WebUtility.HtmlDecode(Markup().Replace(outcome.Text("report.html"), " "));

    [GeneratedRegex(@"(\s|<[^>]*>)+")]
    private static partial Regex Markup();

    private Outcome Run(string command, string name, string formula, params string[] options) =>
        Outcome.Of(_scratch[Path.GetRandomFileName()], [command, Data(name), "--formula", formula, .. options]);
}
