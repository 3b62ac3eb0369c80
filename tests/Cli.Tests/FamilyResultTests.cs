using System.Text.Json;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Cli.Tests;

/// <summary>Each family's result files. The metrics are worked out again, by their definitions, from predictions.csv.</summary>
public sealed class FamilyResultTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--repeats", "1")]
    [InlineData("--nested", "--inner-folds", "3")]
    public void A_binary_response_has_its_AUC_Brier_score_and_odds_ratios(params string[] options)
    {
        var outcome = Run("binomial", "cv", ["--folds", "4", "--save-predictions", .. options]);
        var (rows, summary) = (HeldOut(outcome), outcome.Summary);
        var auc = Concordance(rows, (one, other) => one.Observed > other.Observed);
        var brier = rows.Average(row => Math.Pow(row.Observed - row.Prediction, 2));
        var deviance = -2 * rows.Average(row => Math.Log(row.Observed == 1 ? row.Prediction : 1 - row.Prediction));
        var error = options[0] == "--nested" ? summary.GetProperty("nested").GetProperty("paired") : summary.GetProperty("error");
        Close.Absolute([auc, brier, deviance], [Mean(summary.GetProperty("auc")), Mean(summary.GetProperty("brier")), Mean(error)], 1e-7);
        Close.Absolute([auc, brier], [.. outcome.Numbers("repeats.csv", "auc"), .. outcome.Numbers("repeats.csv", "brier")], 1e-7);

        double Null(Row row) => rows.Where(other => other.Fold != row.Fold).Average(other => other.Observed == row.Observed ? 1.0 : 0);
        Assert.Equal(-2 * rows.Average(row => Math.Log(Null(row))), summary.GetProperty("null_error").GetDouble(), 1e-9);
        var events = rows.Count(row => row.Observed == 1);
        Assert.Equal($"binomial horseshoe 1 {events}", Keys(summary, "family", "prior", "ties", "event", "events", "dispersion"));
        Assert.Equal("step,lambda,error,se,selected,credible_level,auc,brier", outcome.Header("cv_curve.csv"));
        AssertRatios(outcome, "odds_ratio");
        Assert.All(
            [$"binomial, {events} events; the event is '1'", "stratified on the event", "deviance per row", $"AUC {auc:F3}"],
            words => Assert.Contains(words, outcome.Run.Output));
    }

    [Fact]
    public void Counts_have_their_deviance_dispersion_and_rate_ratios()
    {
        var outcome = Run("poisson", "cv", "--folds", "4", "--save-predictions", "--prior", "adaptive");
        var rows = HeldOut(outcome);
        var deviance = 2 * rows.Average(row =>
            (row.Observed > 0 ? row.Observed * Math.Log(row.Observed / row.Prediction) : 0) - row.Observed + row.Prediction);
        Assert.Equal(deviance, Mean(outcome.Summary.GetProperty("error")), 1e-9);
        var pearson = rows.Zip(outcome.Predict(_scratch["data.csv"]), (row, mean) => Math.Pow(row.Observed - mean, 2) / mean).Sum();
        var freedom = rows.Length - outcome.Numbers("coefficients.csv", "coefficient").Count(value => value != 0);
        Assert.Equal(pearson / freedom, outcome.Summary.GetProperty("dispersion").GetDouble(), 1e-9);
        Assert.Equal("poisson adaptive", Keys(outcome.Summary, "family", "prior", "ties", "event", "events", "auc"));
        AssertRatios(outcome, "rate_ratio");
    }

    [Fact]
    public void A_Cox_model_has_its_concordance_and_hazard_ratios_and_no_intercept()
    {
        var outcome = Run("cox", "cv", "--folds", "4", "--save-predictions", "--ties", "breslow");
        var status = outcome.Numbers("predictions.csv", "status");
        var expected = Concordance(HeldOut(outcome), (one, other) => status[one.Number - 1] == 1 && one.Observed < other.Observed);
        var step = outcome.Summary.GetProperty("step").GetProperty("paired").GetInt32() - 1;
        Close.Absolute(
            [expected, expected], [Mean(outcome.Summary.GetProperty("concordance")), outcome.Numbers("cv_curve.csv", "concordance")[step]],
            1e-9);
        Assert.Equal($"cox breslow 1 {status.Sum()}", Keys(outcome.Summary, "family", "ties", "event", "events"));
        AssertRatios(outcome, "hazard_ratio");
        Assert.DoesNotContain("(Intercept)", outcome.Text("coefficients.csv"));
        Assert.DoesNotContain(0, Run("cox", "fit").Numbers("path_coefficients.csv", "coefficient"));
    }

    [Fact]
    public void A_metric_without_a_pair_in_any_fold_is_left_out()
    {
        var data = _scratch.Write("few.csv", "y,x\n" + string.Concat(Enumerable.Range(0, 12).Select(x => $"{(x % 3 == 0 ? 1 : 0)},{x}\n")));
        var outcome = Outcome.Of(_scratch["few"], "cv", data, "--formula", "y ~ x", "--family", "binomial", "--folds", "12");
        Assert.Equal(["NA"], outcome.Column("repeats.csv", "auc"));
        Assert.False(outcome.Summary.TryGetProperty("auc", out _));
        Assert.DoesNotContain("NaN", outcome.Run.Output + outcome.Text("report.html"));
    }

    [Theory]
    [InlineData("binomial")]
    [InlineData("poisson")]
    [InlineData("cox")]
    public void A_studys_first_replication_is_cv_on_the_simulated_file(string family)
    {
        string[] options = ["--folds", "4", "--prior", "adaptive"];
        string[] design = ["additive", "--size", "6", "--rows", "300", "--family", family];
        var study = Outcome.Of(_scratch["study"], ["study", .. design, "--replications", "1", .. options]);
        var outcome = Run(family, "cv", options);
        Assert.Equal(
            outcome.Summary.GetProperty("selected").GetArrayLength(),
            study.Numbers("study.csv", "true_positives")[0] + study.Numbers("study.csv", "false_positives")[0]);
        Assert.Equal(outcome.Summary.GetProperty("elbo").GetArrayLength(), study.Numbers("study.csv", "cycles")[0]);

        var simulation = Simulation.Create("additive", 6, Family.All.First(each => each.Word == family));
        var (test, text) = (simulation.Draw(seed: 1, rowCount: 300, dataset: 1).ToList(), new StringWriter());
        simulation.Write(test, new CsvOutput(text));
        var rows = test.Zip(outcome.Predict(_scratch.Write("test.csv", text.ToString())), (row, at) => (Y: row.Response, row.IsEvent, at));
        var deviance = 2 * rows.Average(row => family switch
        {
            "binomial" => -Math.Log(row.Y == 1 ? row.at : 1 - row.at),
            "poisson" => (row.Y > 0 ? row.Y * Math.Log(row.Y / row.at) : 0) - row.Y + row.at,
            _ => row.IsEvent ? Math.Log(rows.Where(other => other.Y >= row.Y).Sum(other => other.at) / row.at) : 0,
        });
        Assert.Equal(deviance, study.Numbers("study.csv", "deviance")[0], 1e-6);
        Assert.DoesNotContain("mspe", study.Run.Output + study.Text("study_summary.csv"));
    }

    private static double Mean(JsonElement spread) => spread.GetProperty("mean").GetDouble();

    /// <summary>The values of those that are there.</summary>
    private static string Keys(JsonElement summary, params string[] names) =>
        string.Join(' ', names.Where(name => summary.TryGetProperty(name, out _)).Select(name => summary.GetProperty(name).ToString()));

    private static Row[] HeldOut(Outcome outcome) =>
    [
        .. outcome.Text("predictions.csv").Split('\n')[1..^1].Select(line => Array.ConvertAll(line.Split(','), Outcome.Parse))
            .Select(cells => new Row((int)cells[0], cells[1], cells[2], cells[3])),
    ];

    private static double Concordance(Row[] rows, Func<Row, Row, bool> isRiskier) => (
        from one in rows
        from other in rows
        where one.Fold == other.Fold && isRiskier(one, other)
        select (1 + Math.Sign(one.Prediction - other.Prediction)) / 2.0).Average();

    private static void AssertRatios(Outcome outcome, string name)
    {
        Assert.Equal("group,column,coefficient," + name, outcome.Header("coefficients.csv"));
        var expected = Array.ConvertAll(outcome.Numbers("coefficients.csv", "coefficient"), Math.Exp);
        Close.Relative(expected, outcome.Numbers("coefficients.csv", name), 1e-14);
    }

    private Outcome Run(string family, string command, params string[] options)
    {
        var data = _scratch["data.csv"];
        var formula = Tool.Vgpencr("simulate", "additive", "--size", "6", "--rows", "300", "--family", family, "--out", data).Succeeded();
        return Outcome.Of(_scratch[command], [command, data, "--formula", formula.Output.Trim(), "--family", family, .. options]);
    }

    private sealed record Row(int Number, double Fold, double Observed, double Prediction);
}
