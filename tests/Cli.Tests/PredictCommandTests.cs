namespace VgpencrCluster.Cli.Tests;

/// <summary>The stored models hold fits of R's glm() and coxph(), whose own predictions are expected; see families.R beside them.</summary>
public sealed class PredictCommandTests
{
    [Theory]
    [InlineData("gaussian")]
    [InlineData("binomial")]
    [InlineData("poisson")]
    [InlineData("cox")]
    public void Both_types_of_prediction_equal_those_of_R(string family)
    {
        AssertAsR($"{family}.response", Predict(family).Succeeded(), "prediction");
        AssertAsR($"{family}.link", Predict(family, "--type", "link").Succeeded(), "prediction");
    }

    [Fact]
    public void Survival_equals_that_of_survfit()
    {
        var run = Predict("cox", "--times", "0.5, 3,12.5,3.0").Succeeded();
        Assert.StartsWith("prediction,survival_0.5,survival_3,survival_12.5\n", run.Output);
        Assert.All(["survival_0.5", "survival_3", "survival_12.5"], column => AssertAsR("cox." + column, run, column));
        Assert.DoesNotContain("follow-up", run.Errors);
    }

    [Fact]
    public void A_time_beyond_the_follow_up_gets_a_warning() =>
        Assert.Matches("warning: --times goes beyond .*: 3650\\.", Predict("cox", "--times", "12,3650").Succeeded().Errors);

    [Fact]
    public void Times_are_refused_if_negative_or_for_another_family()
    {
        Predict("cox", "--times", "12,-1").Refused("--times must be", "'12,-1'");
        Predict("poisson", "--times", "12").Refused("--times needs a Cox model", "poisson");
    }

    private static string Sample(string name) => Repository.File("tests/Core.Tests/Models/Samples/" + name);

    private static ToolRun Predict(string family, params string[] options) =>
        Tool.Vgpencr(["predict", Sample($"v3-{family}.json"), Sample("patients.csv"), .. options]);

    private static void AssertAsR(string expected, ToolRun run, string column) => Assert.Equal(
        Column(File.ReadAllText(Sample("v3-predictions.csv")), expected), Column(run.Output, column),
        (want, got) => want == "NA" ? got == "NA" : Math.Abs(Outcome.Parse(want) - Outcome.Parse(got)) < 1e-12);

    private static IEnumerable<string> Column(string csv, string name)
    {
        var rows = csv.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        return rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)]);
    }
}
