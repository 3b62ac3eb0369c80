using MathNet.Numerics.Statistics;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Core.Tests.Studies;

public sealed class MetricTests
{
    /// <summary>J = 3/4 + 4/6 − 1, and MCC = (3·4 − 2·1) / √(5·4·6·5).</summary>
    [Fact]
    public void Youden_and_MCC_are_as_computed_by_hand()
    {
        var confusion = Confusion.Of(selected: ["a", "b", "c", "x", "y"], truth: ["a", "b", "c", "d"], groups: 10);
        Assert.Equal(new Confusion(3, 2, 1, 4), confusion);
        Close.Absolute([5.0 / 12, 10 / Math.Sqrt(600)], [confusion.Youden, confusion.Mcc], 1e-15);
    }

    [Theory]
    [InlineData(4, 0, 0, 6, 1)]
    [InlineData(0, 6, 4, 0, -1)]
    [InlineData(0, 0, 4, 6, 0)]
    [InlineData(4, 6, 0, 0, 0)]
    public void Both_are_1_when_all_is_right_and_0_when_all_or_nothing_is_selected(int tp, int fp, int fn, int tn, double expected) =>
        Assert.Equal((expected, expected), (new Confusion(tp, fp, fn, tn).Youden, new Confusion(tp, fp, fn, tn).Mcc));

    /// <summary>2 × (1 + 12 + 66) / 2¹² for the first; the last is from R's binom.test.</summary>
    [Theory]
    [InlineData(2, 10, 158.0 / 4096)]
    [InlineData(6, 0, 1.0 / 32)]
    [InlineData(1, 0, 1)]
    [InlineData(3, 3, 1)]
    [InlineData(0, 0, 1)]
    [InlineData(0, 100, 1.5777218104420236e-30)]
    [InlineData(33, 67, 0.000873719836912376)]
    public void The_sign_test_is_exact_and_two_sided(int wins, int losses, double expected) =>
        Close.Relative([expected], [new SignTest(wins, losses, 0).P], 1e-10);

    [Fact]
    public void The_sign_test_pairs_the_common_repeats_and_drops_ties() =>
        Assert.Equal(new SignTest(2, 1, -0.5), SignTest.Of([1, 5, 3, 2], [2, 4, 3, 6, 0, 0]));

    [Fact]
    public void The_standard_error_of_a_mean_is_as_computed_by_hand()
    {
        var estimate = Estimate.Of([1, 2, 6]);
        Close.Absolute([3, Math.Sqrt(7.0 / 3)], [estimate.Mean, estimate.StandardError], 1e-15);
        Assert.Equal(new Estimate(4, double.NaN), Estimate.Of([4]));
    }

    /// <summary>∫(6 − 0.6t)² dt from 0 to 20 is 240, and the trapezoid rule adds 20 × 0.1² × 0.72 / 12.</summary>
    [Fact]
    public void The_integrated_squared_error_is_the_trapezoid_rules() =>
        Close.Absolute([240.012], [new CoefficientCurve(2, new double[CoefficientCurve.Times.Length]).IntegratedSquaredError], 1e-10);

    [Fact]
    public void The_dense_design_has_as_much_signal_as_noise_in_four_fifths_of_its_groups()
    {
        var simulation = new DenseSimulation(20);
        Assert.Equal(16, simulation.TrueGroups.Count);
        Assert.DoesNotContain("ns(z5, df=4)", simulation.TrueGroups);
        Close.Absolute([1], [simulation.Draw(seed: 1, rowCount: 20_000).Select(row => row.TrueMean).Variance()], 0.04);
    }
}
