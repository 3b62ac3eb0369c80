using System.Text.Json;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Cli.Tests;

public sealed class CvCommandTests : IDisposable
{
    private static readonly string Data = Repository.Reference("additive.csv");
    private static readonly string[] Small = [Data, "--formula", "y ~ ns(., df=3) - fold", "--lambdas", "20"];

    private readonly ScratchFolder _scratch = new();

    [Fact]
    public void A_nested_run_writes_the_documented_files_and_they_agree_with_each_other()
    {
        var outcome = Outcome.Of(_scratch["out"], ["cv", .. Small, "--folds", "4", "--repeats", "5", "--nested", "--inner-folds", "3"]);

        var (summary, errors) = (outcome.Summary, outcome.Numbers("repeats.csv", "error"));
        var step = summary.GetProperty("step").GetProperty("paired").GetInt32() - 1;
        Assert.Equal("step,lambda,error,se,selected,credible_level", outcome.Header("cv_curve.csv"));
        Assert.Equal("group,size,frequency,selected,norm", outcome.Header("selection.csv"));
        Assert.Equal("repeat,error,nested_min,nested_paired,nested_1se", outcome.Header("repeats.csv"));
        Assert.StartsWith("group,column,coefficient\n(Intercept),(Intercept),", outcome.Text("coefficients.csv"));
        Assert.Equal(outcome.Numbers("cv_curve.csv", "lambda")[step], summary.GetProperty("lambda").GetDouble());
        Assert.Equal(outcome.Numbers("cv_curve.csv", "error")[step], errors.Mean(), 1e-14);
        Assert.Equal(
            errors.Order().ElementAt(3) - errors.Order().ElementAt(1), summary.GetProperty("error").GetProperty("iqr").GetDouble(), 1e-14);
        Assert.Equal(outcome.Numbers("repeats.csv", "nested_1se").Median(),
            summary.GetProperty("nested").GetProperty("1se").GetProperty("median").GetDouble());
        Assert.Equal(
            ["ns(z1, df=3)", "ns(z3, df=3)", "ns(z4, df=3)", "ns(z5, df=3)"], summary.GetProperty("selected").Deserialize<string[]>());
        Assert.Equal(outcome.Column("selection.csv", "selected").Select(bool.Parse),
            outcome.Numbers("selection.csv", "norm").Select(norm => norm > 0));

        // All rows: 2, the model and its check. Flat: 20. Nested: 20 × (2 + 3).
        Assert.Equal(124, summary.GetProperty("units").GetProperty("total").GetInt32());
        Assert.Equal(124, outcome.Column("timings.csv", "kind").Length);
        Assert.Contains("ns(z1, df=3)", outcome.Run.Output);
    }

    [Fact]
    public void Flags_beat_variables_which_beat_the_job_file_whose_paths_start_at_its_folder()
    {
        File.Copy(Data, _scratch["table.csv"]);
        var job = _scratch.Write(
            "job.toml", "data = 'table.csv'\nout = 'out'\nformula = 'y ~ z1 + z2'\nfolds = 3\nrepeats = 3\nseed = 3\npath_tol = 1e-8\n");
        var start = Tool.StartInfo("vgpencr", ["cv", "--job", job, "--folds", "5"]);
        (start.Environment["VGPENCR_FOLDS"], start.Environment["VGPENCR_REPEATS"]) = ("4", "4");

        var summary = new Outcome(_scratch["out"], Tool.Run(start).Succeeded()).Summary;

        Assert.Equal([5, 4, 3], new[] { "folds", "repeats", "seed" }.Select(key => summary.GetProperty(key).GetInt32()));
    }

    [Fact]
    public void Another_jobs_results_stay_unless_overwrite_is_given()
    {
        var first = Outcome.Of(_scratch["out"], ["cv", .. Small]);
        var curve = first.Text("cv_curve.csv");

        Tool.Vgpencr(["cv", .. Small, "--seed", "2", "--out", first.Folder]).Refused("--seed", "--overwrite");
        Tool.Vgpencr("cv", Data, "--formula", "y ~ nothing", "--overwrite", "--out", first.Folder).Refused("nothing");
        Assert.Equal(curve, first.Text("cv_curve.csv"));

        var path = Outcome.Of(first.Folder, ["fit", .. Small, "--overwrite"]);
        Assert.Equal("step,lambda,selected,credible_level", path.Header("path.csv"));
        Assert.All(Outcome.Reproducible, name => Assert.False(File.Exists(Path.Combine(path.Folder, name)), name));
    }

    [Fact]
    public void Kept_terms_are_in_every_fit_and_at_the_largest_lambda_they_are_least_squares()
    {
        var outcome = Outcome.Of(_scratch["out"], "fit", Data, "--formula", "y ~ keep(z2) + z1 + z5", "--lambda", "1e9", "--weights", "z6");

        // R: coef(lm(y ~ z2, data, weights = z6))
        Close.Absolute([6.6318720384, -1.0623111730, 0, 0], outcome.Numbers("coefficients.csv", "coefficient"), 1e-7);
        Assert.Equal(["z2"], outcome.Summary.GetProperty("selected").Deserialize<string[]>());
    }

    [Theory]
    [InlineData("cv --formula y~z1+zz2", "'zz2'", "Did you mean 'z2'")]
    [InlineData("cv --formula y~z1+(z2", "^", "y~z1+(z2")]
    [InlineData("cv --formula I(0*y)~z1", "constant", "I(0")]
    [InlineData("cv --formula y~log(I(z1-0.5))", "row", "z1")]
    [InlineData("cv --formula y~z1 --folds 201", "--folds is 201", "200 usable rows")]
    [InlineData("cv --formula y~z1 --fold-by fold --folds 11", "--folds is 11", "10 different values")]
    [InlineData("cv --formula y~z1 --fold-by fold --nested", "--inner-folds is 10", "only 9")]
    [InlineData("cv --formula y~z1 --fold-column fold --repeats 2", "--fold-column", "--repeats")]
    [InlineData("cv --formula y~z1 --fold-column fold --folds 5", "--folds is 5", "10 values")]
    [InlineData("cv --formula y~z1 --fold-by fold --stratify z2", "--fold-by", "--stratify")]
    [InlineData("cv --formula y~z1 --repeats 2000000000", "work units", "--repeats")]
    [InlineData("cv --formula y~z1 --folds ten", "--folds", "'ten'")]
    [InlineData("cv --formula y~z1 --tau -1", "--tau", "'-1'")]
    [InlineData("cv --formula y~z1 --repeat 3", "'--repeat'", "'--repeats'")]
    [InlineData("cv --formula y~z1 --job missing.toml", "missing.toml", "job file")]
    [InlineData("cv", "--formula", "required")]
    [InlineData("fit --formula y~z1 --level 95", "--level", "0.95")]
    [InlineData("fit --formula y~z1 --level 0.5 --lambda 1", "--level", "--lambda")]
    public void Bad_input_gets_one_message_and_leaves_nothing_behind(string arguments, string cause, string detail)
    {
        Tool.Vgpencr([.. arguments.Split(' '), Data, "--out", _scratch["out"]]).Refused(cause, detail);

        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Theory]
    [InlineData("repeat = 3", "'repeat'", "'repeats'")]
    [InlineData("folds = 2.5", "'folds' in", "'2.5'")]
    [InlineData("formula = \"y ~ z1", "job.toml", "not valid TOML")]
    public void A_bad_job_file_is_named(string text, string cause, string detail) =>
        Tool.Vgpencr(["cv", .. Small, "--job", _scratch.Write("job.toml", text), "--out", _scratch["out"]]).Refused(cause, detail);

    [Fact]
    public void Inner_folds_without_nesting_get_a_warning() =>
        Assert.Contains("without --nested", Outcome.Of(_scratch["out"], ["cv", .. Small, "--inner-folds", "3"]).Run.Errors);

    // Four matrices of 6,600² doubles are 1.4 GB, and six of a working set's 4,144² are 0.8 GB.
    [Theory]
    [InlineData("full", "1.5 GB")]
    [InlineData("auto", "0.9 GB")]
    public void A_fit_that_needs_more_memory_than_there_is_is_refused_with_the_estimate(string posterior, string needed)
    {
        Tool.Vgpencr("simulate", "additive", "--size", "10", "--rows", "5000", "--out", _scratch["tall.csv"]).Succeeded();
        string[] job = ["cv", _scratch["tall.csv"], "--formula", "y ~ (ns(., df=12))^2", "--posterior", posterior];
        var start = Tool.StartInfo("vgpencr", [.. job, "--out", _scratch["out"]]);
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{500_000_000:X}";

        Tool.Run(start).Refused("6,600 columns", $"needs about {needed}", "0.5 GB is available", "give this process more memory");
    }

    [Fact]
    public void Help_shows_the_options_and_examples()
    {
        var help = Tool.Vgpencr("cv", "--help").Succeeded().Output;

        Assert.Contains("--repeats <N>", help);
        Assert.Contains("Examples:\n  vgpencr cv ", help.ReplaceLineEndings("\n"));
    }

    public void Dispose() => _scratch.Dispose();
}
