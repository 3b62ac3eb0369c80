using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>The quadratic is exact and the loss a sum of squares, so both come from moments, with no pass over the training rows.</summary>
internal sealed class GaussianFamily() : Family(ResponseFamily.Gaussian, ResponseShape.Number, new("response")
{
    Error = "mean squared error",
    ShortError = "error",
    Variation = "variance",
    Effect = "effect",
    Sum = "prediction",
    Standardised = "with the columns and the response",
    NullTerm = "mean",
})
{
    public override bool FitsFromMoments => true;

    public override bool HasAdditiveNoise => true;

    public override int SimulatedRows => 200;

    public override double[] Magnitudes(double[] response, double[]? offsets) => response;

    public override double InverseLink(double link) => link;

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        names.RefuseConstant(rows.Response);
        if (Array.TrueForAll(rows.Response, value => value is 0 or 1))
        {
            warn(new(Code.BinaryResponse, $"The response {names.Response} is always 0 or 1, but is fitted as a measurement. "
                + $"For probabilities and odds ratios, give {UserOption.Family:binomial}."));
        }
    }

    public override Likelihood Likelihood(Outcomes ordered) => new GaussianLikelihood(ordered);

    public override TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null)
    {
        var items = matrix.Dataset.Items.Divide(split);
        var heldOut = matrix.HoldOut(items.Scored, workspace);
        var (scaling, form) = matrix.LeastSquares(items, heldOut, standardize, workspace);
        return new TrainingSet(split, scaling, form, new SquaresScorer(heldOut));
    }

    public override Residuals ResidualsOf(DesignMatrix matrix, Func<int, double> slope, Workspace workspace)
    {
        var (_, scaling, form, _) = Train(matrix, default, standardize: true, workspace);
        double[] beta = scaling.Standardize(slope), residual = form.NewResidual(), gradient = new double[beta.Length];
        form.UpdateResidual(residual, 0, Array.ConvertAll(beta, value => -value));
        form.Gradient(residual, 0, gradient);
        var squares = form.Weight - Vectors.Dot(beta, form.Cross) - Vectors.Dot(beta, gradient);
        return new(scaling, form, gradient, squares, squares / form.Weight);
    }

    public override double MeanLoss(Outcomes rows, double intercept, double[] products) =>
        rows.Response.Zip(products, (response, product) => response - intercept - product).Average(error => error * error);

    public override (double, bool) Draw(double signal, double centre, SeededRandom random) =>
        (ResponseDraws.Round(signal + random.NextNormal()), false);

    private sealed class SquaresScorer(HeldOut heldOut) : IScorer
    {
        public double Weight { get; } = heldOut.Weight;

        public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [];

        public double[][] Score(IReadOnlyList<double[]> thetas) => [.. thetas.Select(double[] (theta) => [heldOut.SumOfSquares(theta)])];
    }
}
