using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Models;
using static System.FormattableString;

namespace VgpencrCluster.Core.Tests.Models;

/// <summary>Values that training's population does not give get a warning, and those that it gives get none.</summary>
[Trait("Speed", "Slow")]
public sealed class NewValueTests : IDisposable
{
    private static readonly Dictionary<string, Func<SeededRandom, double>> Populations = new()
    {
        ["normal"] = random => 170 + (10 * random.NextNormal()),
        ["uniform"] = random => 40 + (30 * random.NextUniform()),
        ["exponential"] = random => -Math.Log(random.NextUniform()),
        ["lognormal"] = random => Math.Exp(random.NextNormal()),
        ["whole"] = random => Math.Round(4 * random.NextNormal()),
        ["count"] = random => Math.Floor(-2 * Math.Log(random.NextUniform())),
        ["binary"] = random => random.NextIndex(2),
    };

    private readonly Frames _frames = new();

    public static TheoryData<string> Shapes => [.. Populations.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Cohorts_of_the_same_population_get_no_warning(string shape)
    {
        foreach (var (seed, rows) in Enumerable.Range(0, 20).SelectMany(_ => (int[])[50, 200, 1000]).Index())
        {
            var random = new SeededRandom(seed);
            var model = Learn("x", Draw(shape, random, rows));
            Array.ForEach([1, 5, 30, 200, 2000], size => Predict(model, Draw(shape, random, size)));
            Assert.Empty(_frames.Warnings);
        }
    }

    [Theory]
    [InlineData("x", "binary", 2)]
    [InlineData("x", "binary", -1)]
    [InlineData("x", "normal", 1.7)]
    [InlineData("x", "normal", 1700)]
    [InlineData("x", "uniform", 999)]
    [InlineData("log(x)", "uniform", 20000)]
    [InlineData("scale(x)", "exponential", 1000)]
    [InlineData("I(x == 1)", "binary", 2)]
    [InlineData("I(x > 170)", "normal", 1.7)]
    [InlineData("pmin(x, 60)", "uniform", 20000)]
    [InlineData("cut(x, c(-Inf, 170, Inf))", "normal", 1.7)]
    public void One_value_far_outside_gets_a_warning_if_its_term_was_selected(string term, string shape, double value)
    {
        var random = new SeededRandom(1);
        var model = Learn(term, Draw(shape, random, 200));
        double[] values = [.. Draw(shape, random, 9), value];
        Predict(model with { Coefficients = [0] }, values);
        Assert.Empty(_frames.Warnings);
        Predict(model, values);
        _frames.AssertWarned("far beyond the training data", "in 1 row", "row 10");
    }

    [Theory]
    [InlineData("normal", 1 / 2.54)]
    [InlineData("uniform", 2.2)]
    [InlineData("uniform", 0.01)]
    [InlineData("lognormal", 88.4)]
    public void A_cohort_in_another_unit_gets_a_warning(string shape, double factor)
    {
        var random = new SeededRandom(2);
        Predict(Learn("x", Draw(shape, random, 200)), Draw(shape, random, 20).Select(value => factor * value));
        _frames.AssertWarned("far beyond the training data");
    }

    [Theory]
    [InlineData("x", "normal", -9)]
    [InlineData("x", "exponential", -999)]
    [InlineData("x", "whole", -99)]
    [InlineData("I(x > 50)", "uniform", -9)]
    [InlineData("factor(x)", "binary", -9)]
    public void A_code_for_a_missing_value_gets_a_warning_in_training(string term, string shape, double code)
    {
        Learn(term, [.. Draw(shape, new SeededRandom(3), 200), code]);
        _frames.AssertWarned(Invariant($"{code} in 1 row of 'x'"), Invariant($"--na={code}"));
    }

    [Fact]
    public void A_code_that_only_new_rows_have_gets_a_warning()
    {
        Predict(Learn("x", Draw("lognormal", new SeededRandom(4), 200)), [1.5, -9]);
        _frames.AssertWarned("-9 in 1 row of 'x'", "--na=-9");
    }

    [Fact]
    public void A_code_that_the_formula_deals_with_gets_no_warning()
    {
        Predict(Learn("ifelse(x == -9, 55, x)", [.. Draw("uniform", new SeededRandom(5), 200), -9]), [50, -9]);
        Assert.DoesNotContain(_frames.Warnings, warning => warning.Contains("--na"));
    }

    /// <summary>The sample has every optional field that decides a warning, and must never be written again.</summary>
    [Fact]
    public void A_stored_model_keeps_what_decides_its_warnings()
    {
        var path = Repository.File("tests/Core.Tests/Models/Samples/v3-warnings.json");
        var model = ModelFile.Read(path);
        Assert.Equal(File.ReadAllText(path), File.ReadAllText(Save(model)));
        Assert.Equal(["censor", "death"], model.Design.CompetingStatuses);
        _frames.Predict(model, _frames.Csv("x,z|90,0|0,-70"));
        _frames.AssertWarned("(90 in row 1)", "(-70 in row 2)");
    }

    public void Dispose() => _frames.Dispose();

    private static double[] Draw(string shape, SeededRandom random, int rows) =>
        [.. Enumerable.Range(0, rows).Select(_ => Populations[shape](random))];

    private string Table(IEnumerable<double> values) =>
        _frames.Csv("y,x|" + string.Join('|', values.Select((value, row) => Invariant($"{Math.Sin(row)},{value}"))));

    private string Save(Model model)
    {
        using var file = File.Create(_frames.Folder["model.json"]);
        ModelFile.Write(model, file);
        return file.Name;
    }

    private Model Learn(string term, double[] values)
    {
        var design = _frames.Load(Table(values), "y ~ " + term).Design;
        return ModelFile.Read(Save(new Model(design, 0, [.. Enumerable.Repeat(1.0, design.Layout.Columns)], "test", double.NaN, 0)));
    }

    private void Predict(Model model, IEnumerable<double> values) => _frames.Predict(model, Table(values));
}
