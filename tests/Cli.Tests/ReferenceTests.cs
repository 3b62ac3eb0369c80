using System.Text.Json;

namespace VgpencrCluster.Cli.Tests;

/// <summary>The whole program against the R reference, entry by entry.</summary>
public sealed class ReferenceTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void Default_settings_are_within_1e_4(string name) => Compare(new ReferenceCase(name), 1e-4);

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void A_tight_path_is_within_1e_7(string name) => Compare(new ReferenceCase(name), 1e-7, "--path-tol", "1e-11");

    [SkippableFact]
    public void The_nhanes_job_file_gives_the_papers_design_and_always_selects_age()
    {
        var data = Repository.External("data/nhanes_telomere.csv");

        var outcome = Outcome.Of(_scratch["out"], "cv", data, "--job", Repository.File("examples/nhanes.toml"), "--repeats", "3");

        Assert.Equal([1003, 327, 666, 184],
            new[] { "rows", "rows_dropped", "columns", "groups" }.Select(key => outcome.Summary.GetProperty(key).GetInt32()));
        Assert.InRange(outcome.Summary.GetProperty("error").GetProperty("median").GetDouble(), 0.755, 0.785);
        Assert.Equal(1, outcome.Numbers("selection.csv", "frequency")[Array.IndexOf(outcome.Column("selection.csv", "group"), "age_cent")]);
        Assert.Contains("327 of 1,330 rows", outcome.Run.Errors);
    }

    public void Dispose() => _scratch.Dispose();

    private void Compare(ReferenceCase expected, double tolerance, params string[] options)
    {
        string[] problem = [expected.DataPath, "--formula", expected.Formula, "--fold-column", "fold", "--lambdas",
            $"{expected.Count("lambdas")}", .. options];

        var outcome = Outcome.Of(_scratch["cv"], ["cv", .. problem]);

        var summary = outcome.Summary;

        // The pollutants correlate at over 0.95, so that warning is right.
        Assert.Equal(
            expected.DataPath.EndsWith("nhanes.csv", StringComparison.Ordinal) ? ["Near-copies"] : [],
            summary.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString().Split(' ')[0]));
        Assert.All(new[] { "rows", "columns", "groups" }, key => Assert.Equal(expected.Count(key), summary.GetProperty(key).GetInt32()));
        Assert.All(new[] { "min", "paired", "1se" }, rule =>
            Assert.Equal(expected.Step(rule), summary.GetProperty("step").GetProperty(rule).GetInt32()));
        Close.Relative(expected.Numbers("elbo"), summary.GetProperty("elbo").Deserialize<double[]>(), tolerance);
        Assert.All(new[] { "lambda", "error", "se" }, key =>
            Close.Relative(expected.Numbers(key), outcome.Numbers("cv_curve.csv", key), tolerance));
        Assert.Equal(expected.Numbers("selected"), outcome.Numbers("cv_curve.csv", "selected"));
        Close.Relative(expected.Fitted("paired"), outcome.Predict(expected.DataPath), tolerance);
        foreach (var rule in new[] { "min", "1se" })
        {
            var lambda = outcome.Column("cv_curve.csv", "lambda")[expected.Step(rule) - 1];
            Close.Relative(expected.Fitted(rule),
                Outcome.Of(_scratch[rule], ["fit", .. problem, "--lambda", lambda]).Predict(expected.DataPath), tolerance);
        }
    }
}
