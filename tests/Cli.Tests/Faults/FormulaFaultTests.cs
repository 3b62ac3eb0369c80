namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Formulas as R users type them, through the real command line. The expected figures are those of R's lm.</summary>
public sealed class FormulaFaultTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("y ~ g + g:x")]
    [InlineData("y ~ g / x")]
    public void An_interaction_without_its_main_effect_has_a_slope_for_every_level(string formula)
    {
        const string Fault = "interaction-without-main-effect";
        var outcome = Cv(Fault, formula);
        Assert.Equal(["(Intercept)", "gtreated", "gcontrol:x", "gtreated:x"], outcome.Column("coefficients.csv", "column"));
        Assert.Equal(3.03, outcome.Numbers("coefficients.csv", "coefficient")[2], 0.15);
        Assert.DoesNotContain("No signal", outcome.Run.Errors);
        var responses = File.ReadLines(Data(Fault)).Skip(1).Select(line => Outcome.Parse(line.Split(',')[2]));
        Assert.Equal(0.26, outcome.Predict(Data(Fault)).Zip(responses, (fitted, y) => (y - fitted) * (y - fitted)).Average(), 0.02);
    }

    [Fact]
    public void Minus_leaves_a_kept_spline_of_the_column_so_a_confounded_exposure_is_not_selected()
    {
        var outcome = Cv("minus-drops-kept-term", "y ~ keep(ns(age, df=3)) + . - age");
        Assert.Equal(
            ["(Intercept)", "ns(age, df=3)1", "ns(age, df=3)2", "ns(age, df=3)3", "expo", "v1", "v2"],
            outcome.Column("coefficients.csv", "column"));
        Assert.Equal(0, outcome.Numbers("coefficients.csv", "coefficient")[4]);
    }

    [Fact]
    public void A_name_with_a_hyphen_is_told_to_use_backticks()
    {
        Design("hyphen-name-message", "y ~ a + IL-6").Refused("backticks: `IL-6`");
        Assert.StartsWith("a,IL-6\n", Design("hyphen-name-message", "y ~ a + `IL-6`").Succeeded().Output);
    }

    [Theory]
    [InlineData("poly-two-variables-message", "poly(x, z, degree=2)", "poly() takes one variable", "poly(x, 2) * poly(z, 2)")]
    [InlineData("relevel-refused", "s(x)", "s() is not supported", "ns(x, df=4)")]
    public void What_is_unsupported_is_named_with_a_form_that_works(string fault, string terms, string finding, string remedy)
    {
        Design(fault, "y ~ " + terms).Refused(finding, remedy);
        Assert.Empty(Design(fault, "y ~ " + remedy).Succeeded().Errors);
    }

    [Fact]
    public void A_random_effect_is_named_with_the_option_for_clusters() =>
        Design("unsupported-operator-message", "y ~ x + (1|g)").Refused("Random effects", "--fold-by g");

    [Theory]
    [InlineData(
        "relevel-refused", "relevel(factor(g), ref='mid')", "\"relevel(factor(g), ref='mid')hi\",\"relevel(factor(g), ref='mid')lo\"")]
    [InlineData("relevel-refused", "splines::ns(x)", "splines::ns(x)")]
    [InlineData("unsupported-operator-message", "x %in% g", "x:ghi,x:glo,x:gmid")]
    [InlineData("unsupported-operator-message", "I(x>3 & z<0) + I(g=='lo')", "I(x>3 & z<0),I(g=='lo')")]
    public void Forms_from_R_give_their_columns(string fault, string terms, string header)
    {
        var run = Design(fault, "y ~ " + terms).Succeeded();
        Assert.Equal((header, ""), (run.Output.Split('\n')[0], run.Errors));
    }

    [Fact]
    public void Rescaled_and_negated_copies_are_flagged() =>
        Assert.Contains("Copies of each other: v1 = cm = neg.", Cv("rescaled-copy-not-flagged", "y ~ .").Run.Errors);

    [Fact]
    public void The_report_draws_the_curve_of_a_capped_column()
    {
        var report = Cv("minus-drops-kept-term", "y ~ splines::ns(pmin(age, 70), df=3) + cut(v1, 3)").Text("report.html");
        Assert.Contains("The fitted effect of splines::ns(pmin(age, 70), df=3)", report);
    }

    public void Dispose() => _folder.Dispose();

    private static string Data(string fault) => Repository.File($"tests/Faults/{fault}/data.csv");

    private static ToolRun Design(string fault, string formula) => Tool.Vgpencr("design", Data(fault), "--formula", formula);

    private Outcome Cv(string fault, string formula) => Outcome.Of(_folder["out"], "cv", Data(fault), "--formula", formula);
}
