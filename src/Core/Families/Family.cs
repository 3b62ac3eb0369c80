using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Families;

/// <summary>A kind of response: its likelihood's quadratic on the training rows, and its loss on the held-out ones.</summary>
internal abstract class Family
{
    public static Family Gaussian { get; } = new GaussianFamily();

    public static Family Of(ResponseFamily family, Ties ties) => family switch
    {
        ResponseFamily.Binomial => new BinomialFamily(),
        ResponseFamily.Poisson => new PoissonFamily(),
        ResponseFamily.Cox => new CoxFamily(ties),
        _ => Gaussian,
    };

    /// <param name="matrix">The columns.</param>
    /// <param name="split">Names the training set.</param>
    /// <param name="standardize">Whether the columns are scaled.</param>
    /// <param name="workspace">The slot's buffers.</param>
    /// <param name="centre">Where the quadratic is not exact: the coefficients about which it is taken. Null for 0.</param>
    public abstract TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null);
}

/// <summary>The quadratic is exact and the loss a sum of squares, so both come from moments, with no pass over the training rows.</summary>
internal sealed class GaussianFamily : Family
{
    public override TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null)
    {
        var items = matrix.Dataset.Items.Divide(split);
        var heldOut = matrix.HoldOut(items.Scored, workspace);
        var (scaling, form) = matrix.LeastSquares(items, heldOut, standardize, workspace);
        return new TrainingSet(split, scaling, form, new SquaresScorer(heldOut));
    }

    private sealed class SquaresScorer(HeldOut heldOut) : IScorer
    {
        public double Weight { get; } = heldOut.Weight;

        public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [];

        public double[][] Score(IReadOnlyList<double[]> thetas) => [.. thetas.Select(double[] (theta) => [heldOut.SumOfSquares(theta)])];
    }
}
