using MathNet.Numerics.Statistics;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Tests.Sampling;

/// <summary>Expected values are the distributions' moments in closed form. Each may be missed by four standard errors.</summary>
public sealed class VariateTests
{
    private const int Count = 200_000;

    private readonly Variates _variates = new(new SeededRandom(7));

    [Fact]
    public void Normal_draws_have_their_moments_and_tails_and_are_uncorrelated()
    {
        var draws = Draw(_variates.Normal);
        AssertMoments(draws, (1, 0), (2, 1), (3, 0), (4, 3));
        AssertMoments([.. draws.Select(draw => draw > 3 ? 1.0 : 0)], (1, 0.001349898));
        AssertMoments([.. draws.Chunk(2).Select(pair => pair[0] * pair[1])], (1, 0), (2, 1));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(1)]
    [InlineData(2.5)]
    [InlineData(500)]
    public void Gamma_draws_have_their_moments(double shape) => AssertMoments(
        Draw(() => _variates.Gamma(shape)), (1, shape), (2, shape * (shape + 1)), (3, shape * (shape + 1) * (shape + 2)));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(147, 5)]
    public void Beta_draws_have_their_moments(double a, double b) =>
        AssertMoments(Draw(() => _variates.Beta(a, b)), (1, a / (a + b)), (2, a * (a + 1) / (a + b) / (a + b + 1)));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.2, 30)]
    [InlineData(3, 0.5)]
    public void Inverse_Gaussian_draws_have_their_moments(double mean, double shape) => AssertMoments(
        Draw(() => _variates.InverseGaussian(mean, shape)),
        (1, mean), (2, (mean * mean) + (mean * mean * mean / shape)), (-1, (1 / mean) + (1 / shape)));

    /// <summary>In the limit the reciprocal is χ²₁. The textbook's form of the smaller root gives 0 or less here.</summary>
    [Fact]
    public void Inverse_Gaussian_draws_keep_their_digits_at_a_huge_mean() =>
        AssertMoments(Draw(() => _variates.InverseGaussian(1e15, 1)), (-1, 1), (-2, 3));

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void The_effective_size_of_an_autoregression_is_known(double correlation)
    {
        double last = 0;
        var trace = Draw(() => last = (correlation * last) + _variates.Normal());
        Close.Relative([Count * (1 - correlation) / (1 + correlation)], [Traces.EffectiveSize(trace)], 0.1);
    }

    private static double[] Draw(Func<double> next) => [.. Enumerable.Range(0, Count).Select(_ => next())];

    private static void AssertMoments(double[] draws, params (int Power, double Expected)[] moments)
    {
        foreach (var (power, expected) in moments)
        {
            var (mean, deviation) = draws.Select(draw => Math.Pow(draw, power)).MeanStandardDeviation();
            Close.Absolute([expected], [mean], 4 * deviation / Math.Sqrt(draws.Length));
        }
    }
}
