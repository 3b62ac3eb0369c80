using MathNet.Numerics.Distributions;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Sampling;

/// <summary>
/// Simulation-based calibration: where the truth comes from the prior, its rank among a correct sampler's draws is uniform.
/// The priors are drawn by MathNet, in the form that the methods' definitions have.
/// </summary>
[Trait("Speed", "Slow")]
public sealed class CalibrationTests
{
    private const int Datasets = 3000, Draws = 9, Thinning = 12, BurnIn = 60, RowCount = 6;
    private const double LambdaSquared = 3;

    private static readonly NoisePrior Prior = new(3, 2);
    private static readonly int[] Sizes = [1, 3, 2];

    /// <summary>A correct sampler exceeds this once in 10,000 tries.</summary>
    private static readonly double Limit = ChiSquared.InvCDF(Draws, 1 - 1e-4);

    private readonly Random _random = new(1);
    private readonly Variates _variates = new(new SeededRandom(1));
    private readonly Workspace _workspace = new(CorePool.Alone);

    public static TheoryData<string, bool> Chains =>
        new() { { "pencrdl", false }, { "pencrdl", true }, { "bglss", false }, { "bglss", true } };

    [Theory]
    [MemberData(nameof(Chains))]
    public void The_truth_has_a_uniform_rank_among_the_draws(string method, bool isWide) =>
        Assert.All(ChiSquares(method, isWide, extraShape: 0), value => Assert.InRange(value, 0, Limit));

    /// <summary>Half a unit of shape is the update of σ² that forgets the intercept's degree of freedom.</summary>
    [Theory]
    [InlineData("pencrdl")]
    [InlineData("bglss")]
    public void A_slightly_wrong_update_is_caught(string method) =>
        Assert.True(ChiSquares(method, isWide: false, extraShape: 0.5).Max() > Limit);

    private static double[][] StandardisedRows()
    {
        var rows = Sample.Random(seed: 5, RowCount, Sizes, correlation: 0.4).Rows;
        double[] means = [.. rows[0].Select((_, column) => rows.Average(row => row[column]))];
        double[] deviations = [.. means.Select((mean, column) => Math.Sqrt(rows.Average(row => Math.Pow(row[column] - mean, 2))))];
        return [.. rows.Select(row => row.Select((value, column) => (value - means[column]) / deviations[column]).ToArray())];
    }

    private double[] ChiSquares(string method, bool isWide, double extraShape)
    {
        var (rows, counts) = (StandardisedRows(), new Dictionary<(int Quantity, int Rank), int>());
        for (var dataset = 0; dataset < Datasets; dataset++)
        {
            var sigma = Math.Sqrt(InverseGamma.Sample(_random, Prior.Shape, Prior.Rate));
            var (_, beta, hidden) = method == "pencrdl" ? DirichletLaplace(sigma) : SpikeAndSlab(sigma);
            double[] response = [.. rows.Select(row => Vectors.Dot(row, beta) + Normal.Sample(_random, 0, sigma))];
            double[] Quantities(double variance, double[] slopes, double[] others) =>
            [
                .. others,
                variance, slopes[0], slopes[2], slopes[^1], slopes.Sum(Math.Abs) / Math.Sqrt(variance), slopes.Count(slope => slope == 0),
                rows.Select((row, index) => Math.Pow(response[index] - response.Average() - Vectors.Dot(row, slopes), 2)).Sum() / variance,
            ];

            var sample = new Sample(rows, response, new GroupLayout(Sizes, new bool[Sizes.Length]));
            var data = sample.ToDataset(isWide ? DatasetStorage.RowsAlone : DatasetStorage.RowsAndMoments);
            using var store = data.Store;
            var training = Family.Gaussian.Train(DesignMatrix.Of(data), default, standardize: true, _workspace);

            // The chain sees the response in units of its standard deviation.
            var scale = training.Scaling.ResponseMultiplier;
            var prior = new NoisePrior(Prior.Shape + extraShape, Prior.Rate * scale * scale, isVague: false);
            var draws = (method == "pencrdl" ? DirichletLaplaceDraws(training, prior) : SpikeAndSlabDraws(training, prior))
                .Where((_, sweep) => sweep >= BurnIn && sweep % Thinning == 0).Take(Draws)
                .Select(draw =>
                    Quantities(draw.Variance / scale / scale, Array.ConvertAll(draw.Slopes, slope => slope / scale), draw.Hidden))
                .ToList();
            foreach (var (quantity, truth) in Quantities(sigma * sigma, beta, hidden).Index())
            {
                var rank = draws.Count(draw => draw[quantity] < truth) + _random.Next(1 + draws.Count(draw => draw[quantity] == truth));
                counts[(quantity, rank)] = counts.GetValueOrDefault((quantity, rank)) + 1;
            }
        }

        // Σ (O − E)²/E = Σ O²/E − N, which needs no entry for an empty rank.
        const double Expected = Datasets / (Draws + 1.0);
        return [.. counts.GroupBy(
            cell => cell.Key.Quantity, (_, cells) => cells.Sum(cell => cell.Value * cell.Value / Expected) - Datasets)];
    }

    private State DirichletLaplace(double sigma)
    {
        var (phi, tau) =
            (Dirichlet.Sample(_random, [.. Enumerable.Repeat(0.5, Sizes.Sum())]), Gamma.Sample(_random, Sizes.Sum() / 2.0, 0.5));
        double Slope(double share) => Normal.Sample(_random, 0, sigma * Math.Sqrt(Exponential.Sample(_random, 0.5)) * share * tau);
        return new State(sigma * sigma, Array.ConvertAll(phi, Slope), []);
    }

    private State SpikeAndSlab(double sigma)
    {
        var spikeShare = _random.NextDouble();
        var slabs = Array.ConvertAll(Sizes, size => Gamma.Sample(_random, (size + 1) / 2.0, LambdaSquared / 2));
        double[] slopes = [.. Sizes.SelectMany((size, group) =>
        {
            var deviation = _random.NextDouble() < spikeShare ? 0 : sigma * Math.Sqrt(slabs[group]);
            return Enumerable.Range(0, size).Select(_ => deviation * Normal.Sample(_random, 0, 1));
        })];
        return new State(sigma * sigma, slopes, [spikeShare, slabs.Sum()]);
    }

    private IEnumerable<State> DirichletLaplaceDraws(TrainingSet training, NoisePrior prior)
    {
        var chain = new DirichletLaplaceChain(training.Form, training.Groups, prior, _variates, _workspace);
        while (true)
        {
            chain.Sweep();
            yield return new State(chain.NoiseVariance, chain.Coefficients, []);
        }
    }

    private IEnumerable<State> SpikeAndSlabDraws(TrainingSet training, NoisePrior prior)
    {
        var chain = new GroupSpikeSlabChain(training.Form, training.Groups, prior, _variates) { LambdaSquared = LambdaSquared };
        var slopes = new double[Sizes.Sum()];
        while (true)
        {
            chain.Sweep();
            for (var group = 0; group < Sizes.Length; group++)
            {
                chain.Model.Unrotate(group, training.Groups.Part<double>(slopes, group));
            }

            yield return new State(chain.NoiseVariance, slopes, [chain.SpikeShare, chain.TotalSlabVariance]);
        }
    }

    /// <summary>σ², β, and parameters of the prior that no scale of the response changes.</summary>
    private sealed record State(double Variance, double[] Slopes, double[] Hidden);
}
