using System.Text.Json.Nodes;

namespace VgpencrCluster.Cli.Tests;

/// <summary><c>cv --save-predictions</c> and <c>predict --interval</c>.</summary>
public sealed class HeldOutTests : IDisposable
{
    private const string Formula = "y ~ ns(., df=4)";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--partition", "rows")]
    [InlineData("--partition", "blocks")]
    [InlineData("--partition", "blocks", "--nested", "--inner-folds", "3")]
    [InlineData("--posterior", "screened")]
    [InlineData("--segments", "3", "--tau", "cv")]
    [InlineData("--method", "bglss", "--sweeps", "40")]
    [InlineData("--folds", "298", "--lambdas", "5")]
    public void Predictions_give_the_first_repeats_weighted_error_and_keep_the_files_row_numbers(params string[] options)
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 300).Select(_ => Enumerable.Range(0, 5).Select(_ => random.NextDouble()).ToArray())];
        Array.ForEach(rows, row => row[0] += (3 * row[1]) + row[3]);
        (rows[0][2], rows[6][4]) = (double.NaN, 0);
        var data = _scratch.Write("data.csv", "y,a,b,known,w\n" + string.Concat(rows.Select(row => string.Join(',', row) + "\n")));
        string[] model = ["--formula", "y ~ a + b + offset(known)", "--weights", "w"];
        var outcome = Outcome.Of(_scratch["out"], ["cv", data, .. model, "--save-predictions", .. options]);

        int[] used = [.. Enumerable.Range(0, 300).Except([0, 6])];
        Assert.Equal(used.Select(row => row + 1.0), outcome.Numbers("predictions.csv", "row"));
        Assert.Equal(used.Select(row => rows[row][0]), outcome.Numbers("predictions.csv", "observed"));
        Assert.Equal(outcome.Summary.GetProperty("folds").GetInt32(), outcome.Numbers("predictions.csv", "fold").Distinct().Count());
        var squares = used.Zip(
            outcome.Numbers("predictions.csv", "prediction"), (row, at) => rows[row][4] * Math.Pow(rows[row][0] - at, 2));
        var error = outcome.Numbers("repeats.csv", options.Contains("--nested") ? "nested_paired" : "error")[0];
        Assert.Equal(error, squares.Sum() / used.Sum(row => rows[row][4]), 1e-10);
    }

    [Fact]
    public void Predictions_can_be_asked_of_a_finished_run_and_go_with_it()
    {
        string[] job = ["cv", Simulate("data.csv", 100), "--formula", Formula];
        var path = Path.Combine(Outcome.Of(_scratch["out"], job).Folder, "predictions.csv");
        Assert.False(File.Exists(path));
        var again = Outcome.Of(_scratch["out"], [.. job, "--save-predictions"]);
        Assert.Equal(0, again.Summary.GetProperty("units").GetProperty("computed").GetInt32());
        Assert.Equal(101, File.ReadAllLines(path).Length);
        Outcome.Of(_scratch["out"], [.. job, "--seed", "2", "--overwrite"]);
        Assert.False(File.Exists(path));
    }

    [Fact]
    public void A_users_own_predictions_file_is_never_touched()
    {
        string[] job = ["cv", Simulate("data.csv", 100), "--formula", Formula, "--out", _scratch.Root];
        var path = _scratch.Write("predictions.csv", "prediction\n1.5\n");
        Tool.Vgpencr(job).Succeeded();
        Tool.Vgpencr([.. job, "--overwrite"]).Succeeded();
        Tool.Vgpencr([.. job, "--save-predictions"]).Refused("--save-predictions would replace", "predictions.csv");
        Assert.Equal("prediction\n1.5\n", File.ReadAllText(path));
    }

    [Fact]
    public void Predictions_that_cannot_be_had_are_refused()
    {
        string[] job = ["--save-predictions", "--out", _scratch["out"]];
        Tool.Vgpencr(["cv", Simulate("data.csv", 200), "--formula", Formula, "--folds", "200", "--lambdas", "10000", .. job])
            .Refused("--save-predictions", "200 folds", "--lambdas");

        var samples = Repository.File("tests/Cluster.Tests/Samples");
        File.Copy(Path.Combine(samples, "format-2-screened.db"), Path.Combine(Directory.CreateDirectory(job[^1]).FullName, "run.db"));
        string[] begun = ["--formula", "y ~ .^2", "--posterior", "screened", "--folds", "3", "--lambdas", "8"];
        Tool.Vgpencr(["cv", Path.Combine(samples, "data.csv"), .. begun, .. job]).Refused("did not keep them", "--overwrite");
    }

    /// <summary>One dataset of 200 rows gives a coverage with a standard deviation of 2 points, so several are averaged.</summary>
    [Theory]
    [InlineData("rows", 200, 6)]
    [InlineData("blocks", 8000, 1)]
    public void Intervals_of_90_percent_cover_87_to_93_percent_of_new_rows(string partition, int rows, int datasets)
    {
        var test = Simulate("test.csv", 5000, seed: 100);
        var observed = File.ReadLines(test).Skip(1).Select(line => Outcome.Parse(line.Split(',')[0])).ToList();
        var coverage = Enumerable.Range(1, datasets).Average(seed =>
        {
            Outcome.Of(_scratch[$"{seed}"], "cv", Simulate("data.csv", rows, seed), "--formula", Formula, "--partition", partition);
            var bounds = Intervals(_scratch[$"{seed}/model.json"], test, "0.9");
            return observed.Zip(bounds).Average(row => row.First >= row.Second[1] && row.First <= row.Second[2] ? 1.0 : 0);
        });
        Assert.InRange(coverage, 0.87, 0.93);
    }

    [Fact]
    public void An_interval_is_the_conformal_quantile_and_says_when_it_cannot_be()
    {
        var data = Simulate("data.csv", 50);
        var outcome = Outcome.Of(_scratch["cv"], "cv", data, "--formula", Formula, "--save-predictions");
        var errors = outcome.Numbers("predictions.csv", "observed")
            .Zip(outcome.Numbers("predictions.csv", "prediction"), (observed, predicted) => Math.Abs(observed - predicted))
            .Order().ToList();
        var (model, rows) = (_scratch["cv/model.json"], _scratch.Write("new.csv", "z1,z2,z3,z4,z5,z6\n.5,.5,.5,.5,.5,.5\nNA,1,1,1,1,1\n"));
        var bounds = Intervals(model, rows, "0.8");
        Close.Absolute([bounds[0][0] - errors[40], bounds[0][0] + errors[40]], bounds[0][1..], 1e-12);
        Assert.Equal([double.NaN, double.NaN, double.NaN], bounds[1]);

        Predict(model, rows, "0.99").Refused("at least 99 rows", "those of 50", "at most 0.9803");
        Predict(model, rows, "90").Refused("--interval must be a probability");
        Outcome.Of(_scratch["fit"], "fit", data, "--formula", Formula, "--lambda", "1");
        Predict(_scratch["fit/model.json"], rows, "0.9").Refused("model.json has none", "'vgpencr cv'");
        Predict(Repository.File("tests/Core.Tests/Models/Samples/v3-poisson.json"), rows, "0.9").Refused("Gaussian", "poisson");

        var damaged = JsonNode.Parse(outcome.Text("model.json"));
        Assert.Equal(1, (int)damaged["format_version"]);
        damaged["held_out_errors"]["errors"][0] = 1e9;
        Predict(_scratch.Write("damaged.json", damaged.ToJsonString()), rows, "0.9").Refused("is damaged", "'errors'");
    }

    private static ToolRun Predict(string model, string data, string level) => Tool.Vgpencr("predict", model, data, "--interval", level);

    private static double[][] Intervals(string model, string data, string level)
    {
        var lines = Predict(model, data, level).Succeeded().Output.Split('\n');
        Assert.Equal("prediction,lower,upper", lines[0]);
        return [.. lines[1..^1].Select(line => Array.ConvertAll(line.Replace("NA", "NaN").Split(','), Outcome.Parse))];
    }

    private string Simulate(string name, int rows, int seed = 1)
    {
        Tool.Vgpencr("simulate", "additive", "--size", "6", "--rows", $"{rows}", "--seed", $"{seed}", "--out", _scratch[name]).Succeeded();
        return _scratch[name];
    }
}
