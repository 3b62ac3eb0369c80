using System.Text.Json;

namespace VgpencrCluster.Cli.Tests.Faults;

/// <summary>Ten sites differ far more in their noise than a true slope can explain, and yet that slope helps at each of them.</summary>
public sealed class UnequalClusterTests : IDisposable
{
    private const string Doubt = "The gain is under one standard error";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_report_judges_the_gain_over_the_null_model_fold_by_fold()
    {
        var outcome = Cv("min");

        var gain = outcome.Summary.GetProperty("null_error").GetDouble() - outcome.Numbers("cv_curve.csv", "error").Min();
        Assert.InRange(gain, 0.2, outcome.Numbers("cv_curve.csv", "se").Min());
        Assert.DoesNotContain(Doubt, outcome.Text("report.html"));
        Assert.Empty(Codes(outcome));
    }

    [Fact]
    public void A_rule_that_gives_up_so_clear_a_gain_is_warned_of()
    {
        var outcome = Cv("1se");

        Assert.Equal(0, outcome.Summary.GetProperty("selected").GetArrayLength());
        Assert.Contains("costly-rule", Codes(outcome));
        Assert.Contains("clearly better", outcome.Run.Errors);
    }

    private static string[] Codes(Outcome outcome) => outcome.Summary.GetProperty("warning_codes").Deserialize<string[]>();

    private Outcome Cv(string rule)
    {
        var random = new Random(1);
        double Draw() => Math.Sqrt(12) * (random.NextDouble() - 0.5);
        var rows = from row in Enumerable.Range(0, 20_000)
                   let x = Draw()
                   select $"{(0.5 * x) + ((1 + (row % 10 / 4.0)) * Draw())},{x},{Draw()},s{row % 10}\n";
        var data = _scratch.Write("data.csv", "y,x,z,site\n" + string.Concat(rows));
        return Outcome.Of(_scratch["out"], "cv", data, "--formula", "y ~ x + z", "--fold-by", "site", "--rule", rule);
    }
}
