using System.Globalization;

namespace VgpencrCluster.Cli.Tests;

/// <summary>Another rule or λ from a finished run, against a run that was asked for it.</summary>
public sealed class OtherModelTests : IDisposable
{
    private static readonly string Data = Repository.File("tests/Reference/responses.csv");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("adaptive")]
    [InlineData("hybrid")]
    public void Another_rule_gives_the_survival_and_the_coefficients_of_a_run_with_it(string prior)
    {
        Outcome Run(string rule) => Outcome.Of(
            _folder[rule], "cv", Data, "--formula", "Surv(time, status) ~ cols('x*') + factor(fold) + offset(o)", "--family", "cox",
            "--weights", "w", "--folds", "3", "--prior", prior, "--rule", rule);
        var (own, wanted) = (Run("1se"), Run("min"));

        Assert.NotEqual(own.Text("coefficients.csv"), wanted.Text("coefficients.csv"));
        AssertAlike(wanted.Text("coefficients.csv"), Tool.Vgpencr("coef", ModelOf(own), "--rule", "min"));
        AssertAlike(
            Tool.Vgpencr("predict", ModelOf(wanted), Data, "--times", "5").Succeeded().Output,
            Tool.Vgpencr("predict", ModelOf(own), Data, "--times", "5", "--rule", "min"));
    }

    [Fact]
    public void A_path_without_a_model_is_interpolated_with_a_warning_and_not_extrapolated()
    {
        var fit = Outcome.Of(_folder["fit"], "fit", Data, "--formula", "y ~ cols('x*')");
        var (path, lambdas) = (Path.Combine(fit.Folder, "path_models.json"), fit.Numbers("path.csv", "lambda"));
        ToolRun At(double lambda) => Tool.Vgpencr("coef", path, "--lambda", lambda.ToString(CultureInfo.InvariantCulture));
        double Intercept(int step) => fit.Numbers("path_coefficients.csv", "coefficient")
            .Zip(fit.Column("path_coefficients.csv", "column")).Where(entry => entry.Second == "(Intercept)").ElementAt(step).First;

        var between = At((0.75 * lambdas[30]) + (0.25 * lambdas[31])).Succeeded();

        Assert.Contains("interpolated", between.Errors);
        Assert.Equal((0.75 * Intercept(30)) + (0.25 * Intercept(31)), Outcome.Parse(between.Output.Split('\n')[1].Split(',')[2]), 1e-12);
        At(lambdas[^1] / 2).Refused("outside the run's path");
        Tool.Vgpencr("coef", path, "--rule", "min").Refused("needs the error curve");
        File.Copy(Repository.File("tests/Core.Tests/Models/Samples/v3-cox.json"), ModelOf(fit));
        At(lambdas[3]).Refused("the model.json of its own run");
    }

    /// <summary>Users keep their paths, so the sample must never be written again. It is of every second row of the veteran data.</summary>
    [Fact]
    public void The_sample_of_version_1_predicts_in_its_strata_as_a_run_with_that_rule_did()
    {
        var sample = Repository.File("tests/Cli.Tests/Samples/path-v1");
        var rows = Path.Combine(sample, "new.csv");
        ToolRun Predict(string folder) =>
            Tool.Vgpencr("predict", Path.Combine(folder, "model.json"), rows, "--times", "50", "--rule", "min");

        AssertAlike(File.ReadAllText(Path.Combine(sample, "min.csv")), Predict(sample));
        _folder.Write("path_models.json", """{"path_version":2}""");
        var copy = _folder.Write("model.json", File.ReadAllText(Path.Combine(sample, "model.json")));
        Predict(Path.GetDirectoryName(copy)).Refused("of a later release");
    }

    private static string ModelOf(Outcome outcome) => Path.Combine(outcome.Folder, "model.json");

    private static void AssertAlike(string expected, ToolRun actual) => Assert.Equal(
        expected.Split('\n', ','), actual.Succeeded().Output.Split('\n', ','),
        (want, got) => want == got || Math.Abs(Outcome.Parse(want) - Outcome.Parse(got)) < 1e-6);
}
