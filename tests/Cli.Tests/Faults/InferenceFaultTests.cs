using System.Globalization;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Study designs on which <c>infer</c> can go wrong. The expected figures are those of R's lm, glm, coxph and sandwich.</summary>
public sealed class InferenceFaultTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("horseshoe")]
    [InlineData("adaptive")]
    public void An_effect_beside_its_interactions_is_given_at_the_means(string prior)
    {
        var outcome = Run("infer", "kept-with-interactions", "y ~ keep(trt) + trt*(age + sbp)", "--repeats", "4", "--prior", prior);

        Close.Absolute([-0.445936, -0.638719, -0.253153], FirstInterval(outcome), 1e-3);
        Assert.Equal("at the means of age, sbp", outcome.Column("intervals.csv", "at")[0]);
        Assert.Contains("at the means of age, sbp", outcome.Run.Output);
        Assert.Contains("at the means of age, sbp", outcome.Text("report.html"));
    }

    /// <summary>R's values are mean differences of the links that it predicts with and without the drug.</summary>
    [Theory]
    [InlineData("y ~ keep(trt) + trt*g + z", "gaussian", -0.31941228, "averaged over g")]
    [InlineData("y ~ keep(trt) + trt*ns(age, df=3) + z", "gaussian", -0.32135102, "averaged over age")]
    [InlineData("y ~ keep(trt) + trt*age*z", "gaussian", -0.30146155, "at the means of age, z")]
    [InlineData("ill ~ keep(trt) + trt*(g + age)", "binomial", -0.95213768, "at the mean of age; averaged over g")]
    public void Factors_curves_and_higher_orders_are_averaged_over_too(string formula, string family, double effect, string words)
    {
        var data = Repository.File("tests/Faults/kept-with-interactions/factors.csv");

        Assert.All(["horseshoe", "adaptive"], (string prior) =>
        {
            var outcome = Outcome.Of(
                _scratch[prior], "infer", data, "--formula", formula, "--family", family, "--prior", prior, "--repeats", "1");
            Assert.Equal(effect, FirstInterval(outcome)[0], 1e-5);
            Assert.Equal(words, outcome.Column("intervals.csv", "at")[0]);
        });
    }

    [Fact]
    public void An_exposure_of_one_cluster_is_no_evidence()
    {
        var outcome = Run("infer", "one-exposed-cluster", "y ~ keep(tr) + x1 + x2", "--fold-by", "cl", "--repeats", "2");

        Assert.Equal(1, P(outcome, "tr"));
        Assert.Equal(["-Inf", "Inf"], [outcome.Column("intervals.csv", "lower")[0], outcome.Column("intervals.csv", "upper")[0]]);
        Assert.Contains("tr rests on one cluster", outcome.Run.Errors);
    }

    [Fact]
    public void Short_exposures_do_not_pass_for_overdispersion()
    {
        const string Formula = "y ~ keep(x1) + . + offset(log(years))";
        var inference = Run("infer", "person-time-poisson", Formula, "--family", "poisson", "--repeats", "20");
        var cv = Run("cv", "person-time-poisson", Formula, "--family", "poisson");

        Close.Absolute([0.544829, 0.411522, 0.678136], FirstInterval(inference), 0.015);
        Assert.All(["x2", "x3"], (string group) => Assert.InRange(P(inference, group), 0, 0.05));
        Assert.InRange(cv.Summary.GetProperty("dispersion").GetDouble(), 0.7, 1.3);
        Assert.DoesNotContain("overdispersed", cv.Run.Errors);
    }

    [Theory]
    [InlineData("full")]
    [InlineData("screened")]
    public void Sampled_controls_leave_the_events_their_information(string posterior)
    {
        string[] options = ["--family", "binomial", "--weights", "w", "--posterior", posterior];
        var inference = Run("infer", "sampling-weights", "y ~ keep(x) + z + u", [.. options, "--repeats", "20"]);
        var cv = Run("cv", "sampling-weights", "y ~ x + z + u", [.. options, "--rule", "min"]);

        Close.Absolute([0.557171, 0.261706, 0.852636], FirstInterval(inference), 0.005);
        Assert.InRange(P(inference, "z"), 0, 0.001);

        // glm gives z the slope 0.511, with a standard error of 0.078.
        Assert.Equal(0.511, cv.Numbers("coefficients.csv", "coefficient")[2], 0.078);
    }

    /// <summary>The limit is where coxph's likelihood, with x4 in an offset, has fallen by half of χ²'s 95% point.</summary>
    [Fact]
    public void A_separated_coefficient_gets_the_one_limit_of_its_profile_likelihood()
    {
        var outcome = Run("infer", "separated-interval", "Surv(t,s) ~ keep(x4) + x1 + x2 + x3", "--family", "cox", "--repeats", "2");

        Assert.Equal("-Inf", outcome.Column("intervals.csv", "lower")[0]);
        Assert.Equal(-2.696712, Outcome.Parse(outcome.Column("intervals.csv", "upper")[0]), 2e-3);
        Assert.Equal(6.636e-12, P(outcome, "x4"), 1e-13);
    }

    [Fact]
    public void A_kept_exposure_has_a_p_value_of_its_own()
    {
        var outcome = Run("infer", "kept-confounders-multiply-p", "y ~ keep(trt) + keep(X1+X2+X3+X4+X5+X6) + X7 + X8", "--repeats", "2");
        var own = Outcome.Parse(outcome.Column("significance.csv", "own_p_value")[0]);

        Assert.Equal(0.01156, own, 0.001);
        Assert.Equal(7 * own, P(outcome, "trt"), 1e-12);
        Assert.Matches(@"trt .* 0\.012\n", outcome.Run.Output);
    }

    [Fact]
    public void Three_events_are_too_few_for_halves() =>
        Tool.Vgpencr("infer", Data("too-few-events"), "--formula", "b ~ x1 + x2", "--family", "binomial", "--out", _scratch["out"])
            .Refused("3 rows have an event", "cannot be split into halves");

    [Theory]
    [InlineData("cv", "a", "horseshoe")]
    [InlineData("cv", "c", "horseshoe")]
    [InlineData("cv", "a", "adaptive")]
    [InlineData("cv", "b", "adaptive")]
    [InlineData("infer", "a", "adaptive")]
    [InlineData("infer", "c", "horseshoe")]
    public void Separation_by_one_rare_level_names_it(string command, string rare, string prior)
    {
        var (random, others) = (new SeededRandom(7), "abcd".Replace(rare, ""));
        var rows = Enumerable.Range(0, 300).Select(row => string.Create(CultureInfo.InvariantCulture,
            $"{(row < 8 ? 0 : random.NextIndex(2))},{(row < 8 ? rare[0] : others[row % 3])},{random.NextNormal()}"));
        var data = _scratch.Write("data.csv", string.Join('\n', rows.Prepend("y,site,z")));

        var outcome = Outcome.Of(
            _scratch["out"], command, data, "--formula", "y ~ keep(site) + z", "--family", "binomial", "--prior", prior, "--repeats", "1");

        Assert.Contains($"Separation, by site (the level '{rare}')", outcome.Run.Errors);
    }

    /// <summary>The three cells have the means 0, 1 and 3, and nobody at the early stage had the drug.</summary>
    [Theory]
    [InlineData("late", "where late is 1")]
    [InlineData("stage", "where stage is late")]
    public void Beside_an_empty_cell_an_effect_is_given_where_it_is_known(string stage, string words)
    {
        var rows = Enumerable.Range(0, 120).Select(row =>
            $"{(row % 3 * (row % 3 + 1) / 2) + (row / 3 % 2 * 2) - 1},{row % 3 / 2},{(row % 3 == 0 ? "0,early" : "1,late")}");

        var outcome = RunOn("y,drug,late,stage", rows, "infer", $"y ~ keep(drug * {stage})");

        Close.Absolute([2, 1], [.. outcome.Column("intervals.csv", "estimate").Take(2).Select(Outcome.Parse)], 1e-6);
        Assert.Equal([words, "where drug is 0"], outcome.Column("intervals.csv", "at").Take(2));
    }

    /// <summary>Half of the sample are cases, so five carriers are all cases by chance once in 32 times.</summary>
    [Fact]
    public void A_few_carriers_without_a_sampled_control_are_weak_evidence()
    {
        var rows = Enumerable.Range(0, 600).Select(row => $"{row % 2},{(row < 10 ? row % 2 : 0)},{row % 7},{(row % 2 == 1 ? 1 : 12)}");

        var outcome = RunOn("y,carrier,z,w", rows, "infer", "y ~ keep(carrier) + z", "--family", "binomial", "--weights", "w");

        Assert.InRange(P(outcome, "carrier"), 0.5 / 32, 0.2);
    }

    [Fact]
    public void A_table_of_large_counts_is_adjusted_for_all_its_factors()
    {
        var rows = Enumerable.Range(0, 32).Select(row => $"{(20 * (1 + (row % 2))) + (row * 7 % 5)},{row % 2},a{row / 2 % 4},b{row / 8}");

        var outcome = RunOn("y,x,a,b", rows, "infer", "y ~ keep(x) + a + b", "--family", "poisson");

        // The table is balanced, so the estimate is the ratio of the two totals.
        Assert.Equal(Math.Log(672.0 / 350), FirstInterval(outcome)[0], 1e-5);
        Assert.Contains("from a fit of all 3 groups", outcome.Run.Output);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("+ offset(log(years))", false)]
    public void A_far_count_is_named_unless_its_exposure_explains_it(string offset, bool warns)
    {
        var rows = Enumerable.Range(0, 200).Select(row => $"{(row == 4 ? 9999 : row * 7 % 9)},{row % 5},{(row == 4 ? 2500 : 1)}");

        var outcome = RunOn("y,x,years", rows, "cv", $"y ~ x {offset}", "--family", "poisson");

        Assert.Equal(warns, outcome.Run.Errors.Contains("9999 in row 5"));
    }

    public void Dispose() => _scratch.Dispose();

    private static string Data(string name) => Repository.File($"tests/Faults/{name}/data.csv");

    private static double[] FirstInterval(Outcome outcome) =>
        [.. ((string[])["estimate", "lower", "upper"]).Select(column => Outcome.Parse(outcome.Column("intervals.csv", column)[0]))];

    private static double P(Outcome outcome, string group) =>
        outcome.Numbers("significance.csv", "p_value")[Array.IndexOf(outcome.Column("significance.csv", "group"), group)];

    private Outcome RunOn(string header, IEnumerable<string> rows, string command, string formula, params string[] options) => Outcome.Of(
        _scratch["out"],
        [command, _scratch.Write("data.csv", string.Join('\n', rows.Prepend(header))), "--formula", formula, "--repeats", "1", .. options]);

    private Outcome Run(string command, string name, string formula, params string[] options) =>
        Outcome.Of(_scratch[command], [command, Data(name), "--formula", formula, .. options]);
}
