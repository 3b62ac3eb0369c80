using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Tests.Validation;

/// <summary>Expected values are those of R's survival package, with these weights.</summary>
public sealed class HeldOutCurveTests
{
    private static readonly int[] Rows = [.. Enumerable.Range(0, 8)];
    private static readonly double[] Weights = [1, 2, 1, 0.5, 1, 3, 1, 0.5], Links = [-1, 0.5, 0.5, 2, -2, -1, 1, 0];

    [Fact]
    public void The_Kaplan_Meier_curve_is_that_of_survfit()
    {
        var outcomes = new Outcomes([2, 3, 3, 3, 5, 7, 7, 9], Weights, [], [true, true, false, true, false, true, true, false]);
        var curve = new HeldOutPredictions(Rows, Rows, Links, outcomes).KaplanMeier([5, 0, 7, 2, 1, 6, 3, 4]);
        Assert.Equal([2, 3, 7, 9], curve.Steps.Select(step => step.Time).Append(curve.LastTime));
        Close.Absolute([0.9, 0.65, 0.0722222222222], [.. curve.Steps.Select(step => step.Survival)], 1e-12);
    }

    [Fact]
    public void The_area_under_the_ROC_curve_is_the_concordance()
    {
        var roc = Classes().Roc();
        Assert.Equal([(0, 0), (1, 1)], [roc[0], roc[^1]]);
        var area = roc.Zip(roc.Skip(1), (from, to) => (to.FalseRate - from.FalseRate) * (from.TrueRate + to.TrueRate) / 2).Sum();
        Assert.Equal(0.692307692308, area, 1e-12);
    }

    [Fact]
    public void Equal_predictions_stay_in_one_group()
    {
        Assert.Equal(["045", "7", "12", "36"], Classes().Quantiles(4).Select(rows => string.Concat(rows.Order())));
        Assert.Equal(8, Assert.Single((Classes() with { Links = new double[8] }).Quantiles(3)).Length);
        Assert.Equal(6, Classes().Quantiles(10).Count);
    }

    private static HeldOutPredictions Classes() => new(Rows, Rows, Links, new([0, 1, 0, 1, 0, 1, 1, 0], Weights, [], []));
}
