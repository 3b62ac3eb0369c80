using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Tests.Kernels;

/// <summary>Against the runtime's exp and log.</summary>
public sealed class ElementaryTests
{
    /// <summary>No multiple of a vector's length.</summary>
    private const int Count = 100_003;

    private static readonly double[] Edges =
    [
        0, -0.0, 1, -1, 2, 0.5, double.Epsilon, -double.Epsilon, 2.2250738585072014e-308, 1e-300, Math.BitDecrement(1e-300),
        Math.BitIncrement(1), Math.BitDecrement(1), Math.Sqrt(0.5), Math.Sqrt(2), 709.782712893384, 709.7827128933841, -708.4, -745.13,
        -745.14, 750, -750, 1e10, -1e10, double.MaxValue, double.MinValue, double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(760)]
    public void Exp_is_within_two_units_of_the_last_place(double reach) =>
        Compare(random => reach * ((2 * random.NextUniform()) - 1), Math.Exp, Elementary.Exp, values => Elementary.Exp(values));

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(760)]
    public void Log_is_within_two_units_of_the_last_place(double reach) =>
        Compare(random => Math.Exp(reach * ((2 * random.NextUniform()) - 1)), Math.Log, Elementary.Log, values => Elementary.Log(values));

    [Fact]
    public void The_exact_values_are_exact() => Assert.Equal([1, 0], [Elementary.Exp(0), Elementary.Log(1)]);

    private static void Compare(
        Func<SeededRandom, double> draw, Func<double, double> runtime, Func<double, double> one, Action<double[]> all)
    {
        var random = new SeededRandom(1);
        double[] inputs = [.. Edges, .. Enumerable.Range(0, Count - Edges.Length).Select(_ => draw(random))], results = [.. inputs];

        all(results);

        foreach (var (x, actual) in inputs.Zip(results))
        {
            var expected = runtime(x);
            var isClose = double.IsFinite(expected)
                ? Math.Abs(actual - expected) <= 2 * (Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected))
                : expected.Equals(actual);
            if (!isClose || !actual.Equals(one(x)))
            {
                Assert.Fail($"At {x:R}: {actual:R} in a vector and {one(x):R} alone, for {expected:R}.");
            }
        }
    }
}
