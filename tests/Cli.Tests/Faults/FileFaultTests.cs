namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Files that are easy to misread, through the real command line.</summary>
public sealed class FileFaultTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Booleans_in_version_2_pages_give_the_design_and_predictions_of_version_1()
    {
        string first = Case("parquet-v2-booleans/v1.parquet"), second = Case("parquet-v2-booleans/data.parquet");
        var design = Design(second, "y ~ b + x");
        Assert.Equal(Design(first, "y ~ b + x"), design);
        Assert.Equal(1512, design.Count(row => row.StartsWith("1,", StringComparison.Ordinal)));
        var fit = Outcome.Of(_folder["out"], "cv", first, "--formula", "y ~ b + x", "--repeats", "1");
        Assert.Equal(fit.Predict(first), fit.Predict(second));
    }

    [Fact]
    public void A_float16_column_is_no_obstacle_and_can_be_used()
    {
        var path = Case("parquet-unused-float16/data.parquet");
        Assert.Equal(3001, Design(path, "y ~ b + x").Length);
        var values = Design(path, "y ~ h").Skip(1).Select(Outcome.Parse).ToList();
        Assert.Equal(3000, values.Count);
        Assert.Equal([0, 1, 2, 3], values.Take(4));
    }

    [Fact]
    public void Codes_that_are_the_same_number_stay_different_levels()
    {
        var path = Case("codes-merged-as-numbers/data.csv");
        var fit = Outcome.Of(_folder["out"], "cv", path, "--formula", "y ~ factor(code) + x");
        Assert.Equal(["(Intercept)", "factor(code)042", "factor(code)V10", "x"], fit.Column("coefficients.csv", "column"));

        // R's lm() gives 3.15, and the noise has a variance of 0.25.
        Assert.InRange(fit.Numbers("coefficients.csv", "coefficient")[1], 2.9, 3.3);
        Assert.InRange(fit.Numbers("cv_curve.csv", "error").Min(), 0.15, 0.3);
        var predictions = fit.Predict(_folder.Write("new.csv", "code,x\n0042,0\n042,0\n"));
        Assert.InRange(predictions[1] - predictions[0], 2.9, 3.3);
        Tool.Vgpencr("predict", _folder["out/model.json"], _folder.Write("other.csv", "code,x\n42,0\n")).Refused("'42', a level");
    }

    public void Dispose() => _folder.Dispose();

    private static string Case(string file) => Repository.File("tests/Faults/" + file);

    private static string[] Design(string path, string formula)
    {
        var run = Tool.Vgpencr("design", path, "--formula", formula).Succeeded();
        Assert.Empty(run.Errors);
        return run.Output.TrimEnd().Split('\n');
    }
}
