using MathNet.Numerics.Statistics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Simulations;

/// <summary>Expected values follow from the paper's definitions. Sampling tolerances are about four standard errors.</summary>
public sealed class SimulationTests
{
    private const int Rows = 40_000;

    [Theory]
    [InlineData("additive", 50, 50, 200)]
    [InlineData("categorical", 10, 55, 200)]
    [InlineData("varying", 30, 30, 240)]
    public void The_formula_fits_the_file_and_has_the_true_groups(string name, int size, int groups, int columns)
    {
        var simulation = Simulation.Create(name, size, Family.Gaussian);
        using var frames = new Frames();
        var frame = frames.Load(frames.Folder.Write("data.csv", Csv(simulation)), simulation.Formula);
        Assert.Equal((groups, columns), (frame.Groups.Count, frame.Groups.Columns));
        Assert.Subset(Frames.GroupNames(frame).ToHashSet(), simulation.TrueGroups.ToHashSet());
        Assert.Equal(simulation.Draw(1).Select(row => row.Response), frame.Response);
        Assert.Empty(frames.Warnings);
    }

    [Theory]
    [InlineData("additive", 50)]
    [InlineData("varying", 12)]
    public void The_shipped_examples_are_seed_1(string name, int size) =>
        Assert.Equal(File.ReadAllText(Repository.File($"examples/{name}.csv")), Csv(Simulation.Create(name, size, Family.Gaussian)));

    [Theory]
    [InlineData("additive")]
    [InlineData("categorical")]
    [InlineData("varying")]
    public void The_noise_is_standard_and_each_seed_and_dataset_is_its_own(string name)
    {
        var simulation = Simulation.Create(name, 8, Family.Gaussian);
        var (mean, variance) = simulation.Draw(2, Rows).Select(row => row.Response - row.TrueMean).MeanVariance();
        Assert.Equal(0, mean, 0.02);
        Assert.Equal(1, variance, 0.03);
        Assert.Distinct(new[] { simulation.Draw(1), simulation.Draw(2), simulation.Draw(1, dataset: 1) }.Select(
            rows => rows.First().Response));
    }

    [Fact]
    public void True_means_are_the_papers()
    {
        Assert.Equal(5 + 1.25 + Math.E + 6, Simulation.Create("additive", 5, Family.Gaussian).TrueMean([0.5, 9, 1, 1, 2]), 1e-12);
        var categorical = Simulation.Create("categorical", 2, Family.Gaussian);
        Assert.Equal([0, 4.5, 5, 2, 8, 3.5, -1, 5.5, 8],
            Enumerable.Range(0, 9).Select(cell => categorical.TrueMean([1 + (cell / 3), 1 + (cell % 3)])));

        // At t = 10: 10 sin(2π/3), 0, −1 + 2 sin(π/8), 1 + 2 cos(π), 2 + 10/2, −5, 0.
        Frames.AssertClose(
            [8.660254037844, 0, -0.234633135270, -1, 7, -5, 0],
            Enumerable.Range(1, 7).Select(x => VaryingSimulation.TrueCoefficient(x, 10)), 1e-11);
        Assert.Equal(-1 + 14 - 15, Simulation.Create("varying", 7, Family.Gaussian).TrueMean([10, 1, 0, 5, 0, 1, 2, 3, 9]), 1e-12);
    }

    [Fact]
    public void Levels_have_the_papers_probabilities()
    {
        var rows = Simulation.Create("categorical", 5, Family.Gaussian).Draw(3, Rows).ToList();
        var shares = Enumerable.Range(0, 10)
            .Select(cell => rows.Average(row => row.Covariates[cell / 2] == 1 + (cell % 2) ? 1.0 : 0));
        Frames.AssertClose([0.3, 0.65, 1 / 3.0, 1 / 3.0, 0.2, 0.5, 0.5, 0.2, 1 / 3.0, 1 / 3.0], shares, 0.01);
    }

    [Fact]
    public void Visits_and_covariates_follow_the_papers_process()
    {
        var simulation = Simulation.Create("varying", 7, Family.Gaussian);
        Assert.Equal(50, simulation.Draw(4).DistinctBy(row => row.Covariates[1]).Count());
        var rows = simulation.Draw(4, Rows).Select(row => row.Covariates).ToList();
        Assert.Equal(8, Rows / rows[^1][1], 0.13);
        Assert.True(rows.All(row => row[0] is >= 0.5 and <= 20.5 && Math.Abs(row[2] - (row[0] / 10) - 1) <= 1.000001));
        Assert.Equal(1, rows.Average(row => row[3] * row[3] * (2 + row[2]) / (1 + row[2])), 0.03);
        Assert.Equal(0, rows.Average(row => row[7] - (1.5 * Math.Exp(row[0] / 40))), 0.02);
        Assert.Equal(1, rows.Average(row => row[8] * row[8]), 0.035);
        var neighbours = rows.Zip(rows.Skip(1)).Where(pair => pair.First[1] == pair.Second[1]);
        Assert.Equal(0,
            neighbours.Average(pair => (pair.First[8] * pair.Second[8]) - Math.Pow(0.5, pair.Second[0] - pair.First[0])), 0.03);
    }

    [Theory]
    [InlineData("additive")]
    [InlineData("categorical")]
    [InlineData("varying")]
    public void The_centre_is_the_true_means_expectation(string name)
    {
        var simulation = Simulation.Create(name, 6, Family.Gaussian);
        var (mean, deviation) = simulation.Draw(5, 4 * Rows).Select(row => row.TrueMean).MeanStandardDeviation();
        Assert.Equal(mean, simulation.Centre, 4 * deviation / Math.Sqrt(4 * Rows));
    }

    /// <summary>A response less its expectation has the mean 0 and the family's variance, and is uncorrelated with the signal.</summary>
    [Theory]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Poisson)]
    [InlineData(ResponseFamily.Cox)]
    public void Each_family_has_its_link(ResponseFamily family)
    {
        var simulation = Simulation.Create("additive", 5, Family.Of(family));
        double Standardised(SimulatedRow row, double f) => family switch
        {
            ResponseFamily.Binomial => (row.Response - (1 / (1 + Math.Exp(-f)))) * 2 * Math.Cosh(f / 2),
            ResponseFamily.Poisson => (row.Response - Math.Exp(0.5 + (f / 2))) / Math.Exp(0.25 + (f / 4)),
            _ => (row.Response * (Math.Exp(f / 2) + 0.3)) - 1,
        };
        var rows = simulation.Draw(6, Rows).Select(row => (Row: row, F: row.TrueMean - simulation.Centre)).ToList();
        var errors = rows.ConvertAll(entry => Standardised(entry.Row, entry.F));
        Assert.Equal(0, errors.Mean(), 0.02);
        Assert.Equal(1, errors.Variance(), 0.08);
        Assert.Equal(0, Correlation.Pearson(errors, rows.Select(entry => entry.F)), 0.02);
        Assert.Equal(
            family == ResponseFamily.Cox ? rows.Average(entry => 1 / (1 + (0.3 * Math.Exp(-entry.F / 2)))) : 0,
            rows.Average(entry => entry.Row.IsEvent ? 1.0 : 0), 0.01);
        Assert.Equal(500, simulation.Draw(6).Count());
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e12)]
    public void Large_counts_keep_the_Poisson_variance(double mean)
    {
        var random = new SeededRandom(7);
        var errors = Enumerable.Range(0, 10_000).Select(_ => (ResponseDraws.Count(mean, random) - mean) / Math.Sqrt(mean)).ToList();
        Assert.Equal(0, errors.Mean(), 0.04);
        Assert.Equal(1, errors.Variance(), 0.06);
    }

    private static string Csv(Simulation simulation)
    {
        var text = new StringWriter();
        simulation.Write(simulation.Draw(1), new CsvOutput(text));
        return text.ToString();
    }
}
