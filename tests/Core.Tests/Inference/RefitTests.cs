using System.Globalization;
using System.Text.Json.Nodes;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Tests.Inference;

/// <summary>Expected values are R's, from tests/Reference/inference.R: glm, coxph, sandwich and clubSandwich.</summary>
public sealed class RefitTests
{
    private static readonly JsonNode Expected =
        JsonNode.Parse(File.ReadAllText(Repository.File("tests/Reference/inference.expected.json")));

    private static readonly string[][] Cells =
        [.. File.ReadLines(Repository.File("tests/Reference/inference.csv")).Select(line => line.Split(','))];

    public static IEnumerable<object[]> Cases =>
        from name in new[] { "gaussian", "binomial", "poisson", "efron", "breslow" }
        from storage in new[] { PosteriorKind.Full, PosteriorKind.Screened }
        select new object[] { name, storage };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Estimates_and_standard_errors_equal_those_of_R(string name, PosteriorKind storage)
    {
        using var setup = Prepare(name, storage, Column("w"));
        var refit = Fit(setup);
        var fit = refit.Estimates;
        double[] InUnits(Func<int, double> value) => [.. Enumerable.Range(0, 4).Select(column => value(column) * fit.Multipliers[column])];
        double Move(int row, int column) => Vectors.Dot(fit.Inverse.Row(column), refit.Terms.Scores.Row(row));
        var clusters = refit.Rows.Index().GroupBy(row => row.Item / 4, row => row.Index).ToList();

        Close.Absolute(Numbers(name, "coefficients"), InUnits(column => fit.Coefficients[column]), 1e-5);
        Close.Relative(Numbers(name, "classical"), InUnits(column => Math.Sqrt(fit.Noise.Dispersion * fit.Inverse[column, column])), 1e-3);
        Close.Relative(
            Numbers(name, "clustered"),
            InUnits(column => Math.Sqrt(clusters.Sum(rows => Math.Pow(rows.Sum(row => Move(row, column)), 2)))), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_likelihood_ratio_equals_that_of_R(string name, PosteriorKind storage)
    {
        using var setup = Prepare(name, storage, weights: null, FoldKind.Random);

        Close.Absolute([(double)Expected[name]["f"]], [Fit(setup).Test(1).Classical.Value], 1e-3);
    }

    [Theory]
    [InlineData("gaussian")]
    [InlineData("binomial")]
    [InlineData("poisson")]
    public void The_working_covariance_under_survey_weights_equals_that_of_R(string name)
    {
        using var setup = Prepare(name, PosteriorKind.Full, Column("w"), FoldKind.Random);
        var (fit, one) = (Fit(setup).Estimates, new DenseMatrix().Resize(1, 1));
        one[0, 0] = 1;

        double Error(int column) =>
            fit.Multipliers[column] * Math.Sqrt(fit.Inverse[column, column] * fit.Noise.Robust.Value.Working.Of(one, column).DesignEffect);

        Close.Relative(Numbers(name, "working"), [.. Enumerable.Range(0, 4).Select(Error)], 1e-3);
    }

    /// <summary>Ours leaves the intercept's leverage to a common factor, so the two agree closely but not exactly.</summary>
    [Theory]
    [InlineData("gaussian")]
    [InlineData("binomial")]
    [InlineData("poisson")]
    public void The_leverage_correction_is_that_of_clubSandwich(string name)
    {
        using var setup = Prepare(name, PosteriorKind.Full, weights: null);
        var fit = Fit(setup).Estimates;
        var sandwich = fit.Noise.Robust.Value.Sandwich;

        double Error(int column) => fit.Multipliers[column]
            * Math.Sqrt(sandwich.Inflation * Enumerable.Range(0, 60).Sum(row => Math.Pow(sandwich.Influences[row, column], 2)));

        Close.Relative(Numbers(name, "corrected"), [.. Enumerable.Range(0, 4).Select(Error)], 0.02);
    }

    /// <summary>pf(3, 4, 20, lower.tail = FALSE), and pchisq(12, 4, lower.tail = FALSE).</summary>
    [Theory]
    [InlineData(20, 0.04320100)]
    [InlineData(double.PositiveInfinity, 0.01735127)]
    public void A_ratio_has_the_p_value_of_R(double residualFreedom, double expected) =>
        Assert.Equal(expected, new FRatio(3, 4, residualFreedom).P(), 1e-7);

    private static double[] Numbers(string name, string key) => [.. Expected[name][key].AsArray().Select(value => (double)value)];

    private static double[] Column(string name) =>
        [.. Cells.Skip(1).Select(row => double.Parse(row[Array.IndexOf(Cells[0], name)], CultureInfo.InvariantCulture))];

    private static Refit Fit(AnalysisSetup setup) =>
        new(setup.Dataset, setup.Options.Fit, default, [.. Enumerable.Range(0, 240)], [0, 1, 2], new Workspace(CorePool.Alone));

    private static AnalysisSetup Prepare(string name, PosteriorKind storage, double[] weights, FoldKind halves = FoldKind.Grouped)
    {
        var isCox = Enum.TryParse<Ties>(name, ignoreCase: true, out var ties);
        var family = isCox ? ResponseFamily.Cox : Enum.Parse<ResponseFamily>(name, ignoreCase: true);
        var x = MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfColumnArrays(Column("a"), Column("b1"), Column("b2"), Column("c"));
        var data = new GroupedData(x, Column(Family.Of(family).Word), ["a", "b", "b", "c"])
        {
            Weights = weights,
            Offsets = Column("o"),
            Events = isCox ? [.. Column("status").Select(status => status > 0)] : null,
        };
        var rows = new ArrayObservations(data, [.. Enumerable.Range(0, 240).Select(row => row / 4)]);
        var options = InferenceSetup.Halving(
            new() { Fit = new() { Family = Family.Of(family, ties), Posterior = storage } }, halves, repeats: 1, seed: 1);
        return AnalysisSetup.Prepare(rows, options, rows.Names, _ => { }, cores: 1, default);
    }
}
