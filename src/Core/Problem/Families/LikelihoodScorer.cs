using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>Refits each model's intercept on the training rows, and takes its deviance on the held-out ones.</summary>
internal sealed class LikelihoodScorer(Expansion training, RowBatches scored, HeldOutScores scores) : IScorer
{
    private readonly List<double[]> _trainingLinks = [];
    private readonly List<double[]> _scoredLinks = [];

    public double Weight { get; } = scores.Outcomes.Weights.Sum();

    public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [.. scores.Metrics.Select(sum => (sum.Metric, sum.Weight))];

    public double[][] Score(IReadOnlyList<double[]> thetas)
    {
        Garbage.OfWork.CollectIfPiledUp();
        while (_trainingLinks.Count < thetas.Count)
        {
            _trainingLinks.Add(new double[training.Rows.Count]);
            _scoredLinks.Add(new double[scored.Count]);
        }

        List<double[]> slopes = [.. thetas.Select(StoredRow.OfLink)];
        training.Products.Multiply(slopes, _trainingLinks);
        scored.Multiply(slopes, _scoredLinks);
        return [.. thetas.Select((theta, index) => Score(theta, _trainingLinks[index], _scoredLinks[index]))];
    }

    private double[] Score(double[] theta, double[] trainingLinks, double[] links)
    {
        var sums = scores.Of(training.Likelihood, trainingLinks, links, out var intercept);
        theta[StoredRow.Constant] += intercept;
        return sums;
    }
}

/// <summary>A family's scores of some held-out rows.</summary>
/// <param name="Outcomes">Of those rows.</param>
/// <param name="Deviance">From the training rows' links and their own.</param>
/// <param name="Metrics">Each with its divisor, and its sum from their links.</param>
internal sealed record HeldOutScores(
    Outcomes Outcomes, Func<double[], double[], double> Deviance,
    params (Metric Metric, double Weight, Func<double[], double> Of)[] Metrics)
{
    /// <summary>A model's loss and metrics, from its products with the training and the held-out rows. Both become links.</summary>
    public double[] Of(Likelihood training, double[] trainingLinks, double[] links, out double intercept)
    {
        training.AddOffsets(trainingLinks);
        intercept = training.FitIntercept(trainingLinks);
        Vectors.Shift(links, intercept);
        Vectors.AddScaled(1, Outcomes.Offsets, links);
        return [links.Length == 0 ? 0 : Deviance(trainingLinks, links), .. Metrics.Select(sum => sum.Of(links))];
    }
}
