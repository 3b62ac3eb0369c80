using System.Text.Json.Nodes;
using VgpencrCluster.Core.Foundation.Randomness;
using static System.FormattableString;

namespace VgpencrCluster.Cli.Tests;

/// <summary>What must not change the results.</summary>
public sealed class InvarianceTests : IDisposable
{
    private const string Formula = "y ~ a + ns(b, df=4) + poly(c, 2) + bs(d, df=4) + g + poly(a, 1):g";

    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData(1, 1, 1e9)]
    [InlineData(2, 1e9, 0)]
    [InlineData(3, -1e-9, 0)]
    public void Rescaling_or_shifting_the_columns_changes_no_prediction(int seed, double scale, double shift)
    {
        var (plain, moved) = (Data("plain.csv", seed, 1, 0), Data("moved.csv", seed, scale, shift));

        // A reflection gives ns() and bs() other bases of the same span, and so another penalty.
        var formula = scale > 0 ? Formula : "y ~ a + b + poly(c, 2) + d + g + poly(a, 1):g";
        var (expected, actual) = (Cv("plain", plain, formula), Cv("moved", moved, formula));

        // Next to 1e9, a prediction is itself rounded to about 1e-7.
        Close.Absolute(expected.Predict(plain), actual.Predict(moved), shift == 0 ? 1e-9 : 2e-6);
        Close.Relative(expected.Numbers("cv_curve.csv", "error"), actual.Numbers("cv_curve.csv", "error"), 1e-8);
    }

    [Fact]
    public void Reordering_the_terms_changes_no_prediction()
    {
        var data = Data("data.csv", seed: 4, 1, 0);

        var reordered = Cv("reordered", data, "y ~ g:poly(a, 1) + bs(d, df=4) + g + poly(c, 2) + ns(b, df=4) + a");

        Close.Absolute(Cv("plain", data, Formula).Predict(data), reordered.Predict(data), 1e-9);
    }

    [Fact]
    public void A_models_own_lambda_gives_the_same_model()
    {
        var data = Data("data.csv", seed: 5, 1, 0);
        var picked = Outcome.Of(_scratch["cv"], "cv", data, "--formula", Formula, "--segments", "3");

        var again = Outcome.Of(
            _scratch["fit"], "fit", data, "--formula", Formula, "--lambda", picked.Summary.GetProperty("lambda").GetRawText());

        // Only cv has held-out errors.
        var model = JsonNode.Parse(picked.Text("model.json")).AsObject();
        Assert.True(model.Remove("held_out_errors"));
        Assert.Equal(model.ToJsonString(), JsonNode.Parse(again.Text("model.json")).ToJsonString());
    }

    [Theory]
    [InlineData("wide")]
    [InlineData("collinear")]
    [InlineData("screened")]
    public void Neither_the_instruction_set_nor_the_slots_change_a_byte(string shape)
    {
        // Between them, these use both forms of CAVI and every kind of Newton step.
        var data = Repository.Reference(shape == "wide" ? "wide.csv" : "additive.csv");
        var formula = shape == "wide" ? "y ~ poly(., 5)" : shape == "screened" ? "y ~ ns(., df=3)^2" : "y ~ (ns(., df=2))^2 - fold";
        string[] Files(string slots, params string[] switchedOff)
        {
            var folder = _scratch[$"out{switchedOff.Length}"];
            var start = Tool.StartInfo(
                "vgpencr", ["cv", data, "--formula", formula, "--folds", "3", "--lambdas", "30", "--slots", slots, "--out", folder]);
            start.Environment["VGPENCR_POSTERIOR"] = shape == "screened" ? "screened" : "full";
            Array.ForEach(switchedOff, name => start.Environment[name] = "0");
            return [.. Outcome.Reproducible.Select(new Outcome(folder, Tool.Run(start).Succeeded()).Text)];
        }

        var expected = Files("1");

        Assert.Equal(expected, Files("2", "DOTNET_EnableAVX512"));
        Assert.Equal(expected, Files("3", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2"));
    }

    public void Dispose() => _scratch.Dispose();

    private Outcome Cv(string folder, string data, string formula) =>
        Outcome.Of(_scratch[folder], "cv", data, "--formula", formula, "--lambdas", "30", "--path-tol", "1e-11", "--rule", "min");

    /// <summary>The values are multiples of 2⁻¹⁰, so that adding 1e9 rounds none of them.</summary>
    private string Data(string name, int seed, double scale, double shift)
    {
        var random = new SeededRandom(seed);
        var rows = Enumerable.Range(0, 150).Select(row =>
        {
            double[] x = [.. Enumerable.Range(0, 4).Select(_ => Math.Round(random.NextNormal() * 1024) / 1024)];
            var y = (x[0] * (row % 3)) + Math.Sin(2 * x[1]) + (x[2] * x[2] / 2) + Math.Abs(x[3]) + (random.NextNormal() / 2);
            return Invariant($"{y},{string.Join(',', x.Select(value => Invariant($"{(value * scale) + shift}")))},level{row % 3}\n");
        });
        return _scratch.Write(name, "y,a,b,c,d,g\n" + string.Concat(rows));
    }
}
