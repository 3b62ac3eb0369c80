using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class PoissonLikelihood : Likelihood
{
    /// <summary>A wild held-out row must give a huge deviance, but one whose square is still finite.</summary>
    private const double LargestLink = 300;

    private readonly double[] _means;

    /// <summary>y log y − y.</summary>
    private readonly double[] _saturated;

    public PoissonLikelihood(Outcomes outcomes)
        : base(outcomes)
    {
        (_means, _saturated) = (NewVector(), Array.ConvertAll(outcomes.Response, count => count > 0 ? count : 1));
        Elementary.Log(_saturated);
        Vectors.Shift(_saturated, -1);
        Vectors.Multiply(_saturated, outcomes.Response);
        Information = WeightedSum(outcomes.Response);
    }

    public override double Information { get; }

    /// <summary>Whether some rows count less than others in <see cref="Pearson"/>.</summary>
    public bool HasShortExposures => PearsonShares.AsSpan().ContainsAnyExcept(1);

    /// <summary>
    /// An event after a very short exposure has a huge Pearson residual, though the model be exact. So a row counts by its expected
    /// count under the null model, up to 1. The shares have a weighted mean of 1.
    /// </summary>
    private double[] PearsonShares => field ??= FindPearsonShares();

    public override double FitIntercept(double[] links)
    {
        var largest = Largest(links);
        Means(links, -largest);
        var intercept = Elementary.Log(Information / WeightedSum(_means)) - largest;
        Vectors.Shift(links, intercept);
        return intercept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Deviance(double[] links)
    {
        Means(links);
        var counts = Outcomes.Response;
        for (var row = 0; row < links.Length; row++)
        {
            _means[row] += _saturated[row] - (counts[row] * Math.Min(LargestLink, links[row]));
        }

        return 2 * WeightedSum(_means);
    }

    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        Means(links);
        Vectors.Multiply(_means, Outcomes.Weights);
        Vectors.Multiply(Outcomes.Response, Outcomes.Weights, residuals);
        Vectors.AddScaled(-1, _means, residuals);
        curvature.OfIndependentRows(_means);
    }

    public override double? Pearson(double[] links) => SumSquares(links, PearsonShares) / Outcomes.WeightScale;

    public override (double Squares, double Shares)? PearsonSums(double[] links, double nullIntercept)
    {
        var offsets = NewVector();
        AddOffsets(offsets);
        Means(offsets, nullIntercept);
        var shares = Array.ConvertAll(_means, mean => Math.Min(1, mean));
        return (SumSquares(links, shares), WeightedSum(shares));
    }

    private double SumSquares(double[] links, double[] shares)
    {
        Means(links);
        double[] squares = [.. Outcomes.Response.Zip(_means, (count, mean) => (count - mean) * (count - mean) / Math.Max(1e-100, mean))];
        Vectors.Multiply(squares, shares);
        return WeightedSum(squares);
    }

    private double[] FindPearsonShares()
    {
        Means(NullLinks());
        var shares = Array.ConvertAll(_means, mean => Math.Min(1, mean));
        var mean = shares.AsSpan().ContainsAnyExcept(shares[0]) ? WeightedSum(shares) / Outcomes.Weights.Sum() : shares[0];
        return Array.ConvertAll(shares, share => share / mean);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Means(double[] links, double intercept = 0)
    {
        for (var row = 0; row < links.Length; row++)
        {
            _means[row] = Math.Min(LargestLink, links[row] + intercept);
        }

        Elementary.Exp(_means);
    }
}
