using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Successes out of several trials in each row. Its ℓ is that of the single trials, but a row's trials may share more than the model
/// knows. So Pearson's χ² stands in for the noise where it is larger, as in a quasi-binomial model.
/// </summary>
internal sealed class TrialsLikelihood : Likelihood
{
    /// <summary>Keeps the variance of a row above 0 where the fit runs off.</summary>
    private const double LargestLink = 200;

    private readonly BinomialLikelihood _ofTrials;
    private readonly double _saturated;

    public TrialsLikelihood(Outcomes outcomes)
        : base(outcomes)
    {
        static double Entropy(double share) => share > 0 ? -share * Elementary.Log(share) : 0;
        _ofTrials = new(outcomes with { Weights = [.. Enumerable.Range(0, outcomes.Count).Select(outcomes.WeightOfTrials)], Trials = [] });
        _saturated = 2 * Vectors.Dot(_ofTrials.Outcomes.Weights, Array.ConvertAll(outcomes.Response, y => Entropy(y) + Entropy(1 - y)));
    }

    public override double Information => _ofTrials.Information;

    public override double Events => _ofTrials.Events;

    /// <summary>
    /// One success in a few unlikely trials has a huge Pearson residual, though the model be exact. So a row counts by its variance
    /// under the null model, up to 1. The shares have a weighted mean of 1.
    /// </summary>
    private double[] PearsonShares => field ??= FindPearsonShares();

    public override double FitIntercept(double[] links) => _ofTrials.FitIntercept(links);

    public override double Deviance(double[] links) => _ofTrials.Deviance(links) - _saturated;

    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature) =>
        _ofTrials.Differentiate(links, residuals, curvature);

    /// <summary>Single trials cannot vary more than their chance says.</summary>
    public override double? Pearson(double[] links)
    {
        if (!Outcomes.Trials.AsSpan().ContainsAnyExcept(1))
        {
            return null;
        }

        double sum = 0;
        for (var row = 0; row < links.Length; row++)
        {
            var lesser = LesserChance(links[row]);
            var residual = (links[row] > 0 ? 1 - Outcomes.Response[row] : Outcomes.Response[row]) - lesser;
            sum += PearsonShares[row] * Outcomes.WeightOfTrials(row) * residual * residual / (lesser * (1 - lesser));
        }

        return sum / Outcomes.WeightScale;
    }

    private static double LesserChance(double link) => 1 / (1 + Elementary.Exp(Math.Min(LargestLink, Math.Abs(link))));

    private double[] FindPearsonShares()
    {
        double[] shares = [.. NullLinks().Select(LesserChance).Zip(Outcomes.Trials, (p, trials) => Math.Min(1, trials * p * (1 - p)))];
        var mean = WeightedSum(shares) / Outcomes.Weights.Sum();
        return Array.ConvertAll(shares, share => share / mean);
    }
}
