namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Tables and job files that say more than their cells, through the real command line.</summary>
public sealed class TableFaultTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_job_file_with_a_key_twice_is_refused() =>
        Tool.Vgpencr("cv", "--job", Case("job-key-twice/j.toml"), "--out", _folder["out"]).Refused("j.toml is not valid TOML", "folds");

    [Fact]
    public void A_part_of_zero_bytes_is_refused_as_damaged() =>
        Tool.Vgpencr("cv", Case("part-zeroed/pp"), "--formula", "y ~ x1 + x2 + x3", "--out", _folder["out"])
            .Refused("pp/part-1.parquet is damaged");

    [Fact]
    public void A_readme_among_the_parts_is_passed_over()
    {
        var run = Tool.Vgpencr("design", Case("readme-among-parts/pp"), "--formula", "y ~ x1 + x2 + x3").Succeeded();
        Assert.Equal(("", 121), (run.Errors, run.Output.Count(symbol => symbol == '\n')));
    }

    [Theory]
    [InlineData("dur_ns2.parquet", "nanoseconds")]
    [InlineData("dur_us.parquet", "microseconds")]
    public void An_earlier_model_does_not_predict_from_durations_whose_unit_it_cannot_know(string file, string unit) =>
        Tool.Vgpencr("predict", Case("parquet-duration/earlier-model.json"), Case("parquet-duration/" + file))
            .Refused($"column 'w' holds durations in {unit}");

    [Fact]
    public void Categoricals_in_Parquet_decide_the_event_and_the_first_level()
    {
        var fit = Outcome.Of(
            _folder["out"], "fit", Case("parquet-level-order/cat.parquet"), "--family", "binomial", "--formula", "o ~ keep(x + g) + z",
            "--lambda", "1e6");
        Assert.Contains("the event is 'case'", fit.Run.Output);
        Assert.Equal(["(Intercept)", "x", "gmid", "ghigh", "z"], fit.Column("coefficients.csv", "column"));
    }

    /// <summary>That model has g's levels in alphabetical order, and the categorical of digits as a number.</summary>
    [Fact]
    public void An_earlier_model_predicts_from_categoricals_as_it_did()
    {
        var run = Tool.Vgpencr("predict", Case("parquet-level-order/earlier-model.json"), Case("parquet-level-order/pandas.parquet"));

        // The means of y at each dose.
        Close.Absolute([1.25, 2.75, 0.375, 1.25, 0.375, 2.75], [.. run.Succeeded().Output.Split()[1..7].Select(Outcome.Parse)], 1e-5);
    }

    [Theory]
    [InlineData("g", "gmid", "ghigh")]
    [InlineData("digits", "digits10", "digits2")]
    [InlineData("site", "site30", "site200")]
    public void Categoricals_keep_their_order_when_the_parts_are_read_as_units(string column, string second, string third)
    {
        foreach (var key in Enumerable.Range(0, 20))
        {
            File.Copy(Case("parquet-level-order/pandas.parquet"), Directory.CreateDirectory(_folder[$"t/k={key}"]) + "/0.parquet");
        }

        var fit = Outcome.Of(
            _folder["out"], "cv", _folder["t"], "--formula", $"y ~ {column} + k", "--partition", "blocks", "--folds", "2");
        Assert.True(File.Exists(_folder["out/reading.db"]));
        Assert.Equal(["(Intercept)", second, third, "k"], fit.Column("coefficients.csv", "column"));
    }

    [Theory]
    [InlineData("format-1.db")]
    [InlineData("format-2.db")]
    public void Saving_predictions_from_a_journal_without_models_is_refused_before_any_unit_runs(string sample)
    {
        var samples = Repository.File("tests/Cluster.Tests/Samples");
        File.Copy(Path.Combine(samples, sample), Path.Combine(Directory.CreateDirectory(_folder["out"]).FullName, "run.db"));

        Tool.Vgpencr(
            "cv", Path.Combine(samples, "data.csv"), "--formula", "y ~ .", "--folds", "5", "--repeats", "200", "--lambdas", "8",
            "--segments", "2", "--save-predictions", "--out", _folder["out"]).Refused("--save-predictions", "--overwrite");

        // That run was interrupted, so any unit that ran would have changed its journal.
        Assert.Equal(File.ReadAllBytes(Path.Combine(samples, sample)), File.ReadAllBytes(_folder["out/run.db"]));
    }

    public void Dispose() => _folder.Dispose();

    private static string Case(string file) => Repository.File("tests/Faults/" + file);
}
