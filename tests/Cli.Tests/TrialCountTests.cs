using System.Text.Json;
using VgpencrCluster.Core;

namespace VgpencrCluster.Cli.Tests;

/// <summary>cbind(successes, failures) on R's esoph, against the values of glm that tests/Reference/trials.R wrote.</summary>
public sealed class TrialCountTests : IDisposable
{
    private const string Formula = "cbind(ncases, ncontrols) ~ keep(age + factor(alcohol) + factor(tobacco))";

    private static readonly string Data = Repository.File("tests/Reference/trials/esoph.csv");

    private static readonly Dictionary<string, double[]> Glm =
        JsonSerializer.Deserialize<Dictionary<string, double[]>>(File.ReadAllText(Repository.File("tests/Reference/trials/expected.json")));

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Coefficients_predictions_and_held_out_scores_are_those_of_glm()
    {
        var cv = Run("cv", Formula, "--fold-column", "fold", "--save-predictions");
        double Score(string name) => cv.Summary.GetProperty(name).GetProperty("mean").GetDouble();

        Close.Absolute(Glm["coefficients"], cv.Numbers("coefficients.csv", "coefficient"), 1e-5);
        Close.Absolute(Glm["fitted"], cv.Predict(Data), 1e-5);
        Close.Absolute(Glm["held_out"], cv.Numbers("predictions.csv", "prediction"), 1e-5);
        Close.Absolute(Glm["scores"], [Score("error"), Score("auc"), Score("brier")], 1e-5);
        Close.Absolute(Glm["dispersion"], [cv.Summary.GetProperty("dispersion").GetDouble()], 1e-5);
        Assert.Equal((200, 975), (cv.Summary.GetProperty("events").GetInt32(), cv.Numbers("predictions.csv", "trials").Sum()));
        Assert.Contains("as much as binomial counts would", cv.Text("report.html"));
        Assert.DoesNotContain("overdispersed", cv.Run.Errors);
    }

    [Fact]
    public void Weights_and_an_offset_count_as_in_glm() => Close.Absolute(
        Glm["weighted"],
        Run("fit", Formula + " + offset(o)", "--weights", "w", "--lambda", "1").Numbers("coefficients.csv", "coefficient"), 1e-5);

    [Fact]
    public void Intervals_are_the_wider_of_the_quasi_binomial_one_and_the_sandwich() =>
        AssertIntervals(Glm["half_widths"], Run("infer", Formula, "--repeats", "2"));

    [Fact]
    public void Rows_of_single_trials_get_the_intervals_of_glm()
    {
        var people = Rows().SelectMany(row => Enumerable.Range(0, (int)(row[3] + row[4]))
            .Select(person => $"{row[0]},{row[1]},{row[2]},{(person < row[3] ? "1,0" : "0,1")}"));
        var data = _folder.Write("people.csv", string.Join('\n', people.Prepend("age,alcohol,tobacco,ncases,ncontrols")));

        var infer = Outcome.Of(_folder["out"], "infer", data, "--formula", Formula, "--family", "binomial", "--repeats", "2");

        AssertIntervals(Glm["wald"], infer);
    }

    [Fact]
    public void The_library_takes_successes_and_trials()
    {
        var rows = Rows();
        double[] Dummies(double level) => [.. Enumerable.Range(2, 3).Select(each => each == level ? 1.0 : 0)];
        var x = MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRowArrays(
            rows.Select(double[] (row) => [row[0], .. Dummies(row[1]), .. Dummies(row[2])]));
        GroupedData Of(IEnumerable<double> trials) =>
            new(x, rows.Select(row => row[3]), ["a", "b", "b", "b", "c", "c", "c"]) { KeptGroups = ["a", "b", "c"], Trials = [.. trials] };
        var data = Of(rows.Select(row => row[3] + row[4]));

        var model = Vgpencr.Fit(data, new() { Family = ResponseFamily.Binomial, Lambda = 1 }).Model;

        Close.Absolute(Glm["coefficients"], [model.Intercept, .. model.Coefficients], 1e-5);
        Assert.Contains("at least its y", Assert.Throws<ArgumentException>(() => Of(rows.Select(row => row[4]))).Message);
        Assert.Contains("Only the binomial", Assert.Throws<ArgumentException>(() => Vgpencr.Fit(data, new() { Lambda = 1 })).Message);
    }

    private static void AssertIntervals(double[] halfWidths, Outcome infer)
    {
        double[] Limits(int side) => [.. Glm["coefficients"][1..].Zip(halfWidths, (estimate, half) => estimate + (side * half))];
        Close.Absolute(Limits(-1), infer.Numbers("intervals.csv", "lower"), 1e-5);
        Close.Absolute(Limits(1), infer.Numbers("intervals.csv", "upper"), 1e-5);
    }

    private static List<double[]> Rows() =>
        [.. File.ReadLines(Data).Skip(1).Select(line => Array.ConvertAll(line.Split(','), Outcome.Parse))];

    private Outcome Run(string command, string formula, params string[] options) =>
        Outcome.Of(_folder["out"], [command, Data, "--formula", formula, "--family", "binomial", .. options]);
}
