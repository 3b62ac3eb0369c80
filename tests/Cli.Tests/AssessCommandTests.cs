using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core;

namespace VgpencrCluster.Cli.Tests;

public sealed class AssessCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The model is y = x + (g is b), and the mean of x in training is 2.</summary>
    [Fact]
    public void Marked_missing_values_count_and_an_unseen_level_costs_only_its_rows()
    {
        var rows = Enumerable.Range(0, 40).Select(row => $"{(row % 5) + (row % 2)},{row % 5},{"ab"[row % 2]}\n");
        var old = _folder.Write("old.csv", "y,x,g\n2,NA,a\n3,NA,b\n" + string.Concat(rows));
        var fit = Outcome.Of(_folder["fit"], "fit", old, "--formula", "y ~ keep(x + g)", "--missing", "indicator", "--lambda", "1");
        var data = _folder.Write("new.csv", "y,x,g\n2,1,a\n5,NA,b\n9,1,c\nNA,1,a\n1,3,b\n4,4,a\n");
        string[] assess = ["assess", Path.Combine(fit.Folder, "model.json"), data];

        Tool.Vgpencr([.. assess, "--out", _folder["judged"]]).Refused("line 4", "'c'", "--unseen-levels na");
        var judged = Outcome.Of(_folder["judged"], [.. assess, "--unseen-levels", "na"]);

        Assert.Equal((4, 2), (judged.Summary.GetProperty("rows").GetInt32(), judged.Summary.GetProperty("rows_dropped").GetInt32()));
        Assert.Equal((1 + 4 + 9 + 0) / 4.0, judged.Summary.GetProperty("error").GetProperty("mean").GetDouble(), 1e-4);
        Assert.Contains("1 with 'c' in column 'g'", judged.Run.Errors);
        var predictions = Tool.Vgpencr(["predict", .. assess[1..], "--unseen-levels", "na"]).Succeeded().Output.Split('\n')[1..^1];
        Assert.Equal([false, false, true, false, false, false], predictions.Select(cell => cell == "NA"));
        Tool.Vgpencr([.. assess, "--out", fit.Folder, "--overwrite"]).Refused("holds the model");
    }

    [Fact]
    public void New_rows_without_the_outcome_and_times_without_a_hazard_are_refused()
    {
        var (model, trial) =
            (Repository.File("tests/Core.Tests/Models/Samples/v3-binomial.json"), "tests/Core.Tests/Models/Samples/trial.csv");
        var lines = File.ReadAllLines(Repository.File(trial));
        var renamed = _folder.Write("renamed.csv", string.Join('\n', [lines[0].Replace("outcome", "ill"), .. lines[1..]]));

        Tool.Vgpencr("assess", model, renamed, "--out", _folder["judged"]).Refused("The outcome is", "'outcome'");
        Tool.Vgpencr("assess", model, Repository.File(trial), "--times", "3", "--out", _folder["judged"]).Refused("--times");
    }

    [Fact]
    public void The_library_gives_the_same_figures()
    {
        var path = Repository.File("tests/Reference/survival/heart.csv");
        var fit = Outcome.Of(
            _folder["fit"], "fit", path, "--formula", "Surv(stop, event) ~ keep(age + year) + strata(surgery)", "--family", "cox",
            "--lambda", "1");
        var judged = Outcome.Of(
            _folder["judged"], "assess", Path.Combine(fit.Folder, "model.json"), path, "--times", "90", "--fold-by", "id",
            "--weights", "w");
        var rows = File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), Outcome.Parse)).ToList();
        GroupedData Data(bool isWeighted) =>
            new(CreateMatrix.DenseOfRowArrays(rows.Select(row => row[4..6])), rows.Select(row => row[2]), ["age", "year"])
            {
                KeptGroups = ["age", "year"],
                Events = [.. rows.Select(row => row[3] == 1)],
                Strata = [.. rows.Select(row => $"{row[6]}")],
                Weights = isWeighted ? [.. rows.Select(row => row[8])] : null,
            };

        var model = Vgpencr.Fit(Data(isWeighted: false), new() { Family = ResponseFamily.Cox, Lambda = 1 }).Model;
        var found = Vgpencr.Assess(model, Data(isWeighted: true), new() { Times = [90], Clusters = [.. rows.Select(row => (int)row[0])] });

        (string Key, Interval Figure)[] figures =
        [
            ("error", found.Error), ("concordance", found.Concordance.Value), ("calibration_slope", found.CalibrationSlope),
            ("calibration_intercept", found.CalibrationIntercept),
        ];
        double Stored(string key, string part) => judged.Summary.GetProperty(key).GetProperty(part).GetDouble();
        Assert.All(figures, entry => Close.Absolute(
            [Stored(entry.Key, "mean"), Stored(entry.Key, "upper")], [entry.Figure.Estimate, entry.Figure.Upper], 1e-8));
        Close.Absolute(judged.Numbers("calibration.csv", "observed"), [.. found.Survival.Select(point => point.Observed.Estimate)], 1e-8);
    }
}
