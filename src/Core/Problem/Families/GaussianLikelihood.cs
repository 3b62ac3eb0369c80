using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>Least squares row by row, for tests and intervals. Selection needs only moments, and has no use for it.</summary>
internal sealed class GaussianLikelihood(Outcomes outcomes) : Likelihood(outcomes)
{
    public override double Information { get; } = outcomes.Weights.Sum();

    public override bool IsQuadratic => true;

    public override double FitIntercept(double[] links)
    {
        var intercept = WeightedSum(Errors(links)) / Information;
        Vectors.Shift(links, intercept);
        return intercept;
    }

    public override double Deviance(double[] links)
    {
        var errors = Errors(links);
        Vectors.Multiply(errors, errors);
        return WeightedSum(errors);
    }

    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        Vectors.Multiply(Errors(links), Outcomes.Weights, residuals);
        curvature.OfIndependentRows(Outcomes.Weights);
    }

    public override double? Pearson(double[] links) => Deviance(links);

    private double[] Errors(double[] links)
    {
        double[] errors = [.. Outcomes.Response];
        Vectors.AddScaled(-1, links, errors);
        return errors;
    }
}
