using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class BinomialLikelihood : Likelihood
{
    private const int MostIterations = 200;

    private readonly double[] _scratch;
    private readonly double _total;
    private readonly double _events;

    public BinomialLikelihood(Outcomes outcomes)
        : base(outcomes) => (_scratch, _total, _events) = (NewVector(), outcomes.Weights.Sum(), WeightedSum(outcomes.Response));

    public override double Information => _events * (1 - (_events / _total));

    public override double Events => _events;

    /// <summary>By Newton's method inside a bracket. The odds are found once, and each step only scales them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double FitIntercept(double[] links)
    {
        var (weights, intercept) = (Outcomes.Weights, Elementary.Log(_events / (_total - _events)) - (WeightedSum(links) / _total));
        double low = double.NegativeInfinity, high = double.PositiveInfinity, reach = 2, origin = double.PositiveInfinity;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            if (Math.Abs(intercept - origin) > 30)
            {
                OddsAgainst(links, origin = intercept);
            }

            double scale = Elementary.Exp(origin - intercept), expected = 0, slope = 0;
            for (var row = 0; row < links.Length; row++)
            {
                var probability = 1 / (1 + (_scratch[row] * scale));
                expected += weights[row] * probability;
                slope += weights[row] * probability * (1 - probability);
            }

            (low, high) = expected < _events ? (intercept, high) : (low, intercept);
            var step = Math.Clamp((_events - expected) / Math.Max(slope, 1e-300), -reach, reach);
            // The error that a step leaves is about its square.
            if (Math.Abs(step) < 1e-7)
            {
                intercept += step;
                break;
            }

            (intercept, reach) = (intercept + step > low && intercept + step < high ? intercept + step : (low + high) / 2, 2 * reach);
        }

        Vectors.Shift(links, intercept);
        return intercept;
    }

    /// <summary>A row adds 2 log(1 + eᶻ), where z is the log odds against what happened.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Deviance(double[] links)
    {
        LesserOdds(links);
        Vectors.Shift(_scratch, 1);
        Elementary.Log(_scratch);
        var response = Outcomes.Response;
        for (var row = 0; row < links.Length; row++)
        {
            _scratch[row] += Math.Max(0, links[row]) - (links[row] * response[row]);
        }

        return 2 * WeightedSum(_scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        LesserOdds(links);
        var (response, weights) = (Outcomes.Response, Outcomes.Weights);
        for (var row = 0; row < links.Length; row++)
        {
            // The smaller probability keeps its digits where the larger rounds to 1.
            var lesser = _scratch[row] / (1 + _scratch[row]);
            residuals[row] = weights[row] * (links[row] > 0 ? response[row] - 1 + lesser : response[row] - lesser);
            _scratch[row] = weights[row] * lesser * (1 - lesser);
        }

        curvature.OfIndependentRows(_scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OddsAgainst(double[] links, double intercept)
    {
        for (var row = 0; row < links.Length; row++)
        {
            _scratch[row] = -links[row] - intercept;
        }

        Elementary.Exp(_scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LesserOdds(double[] links)
    {
        for (var row = 0; row < links.Length; row++)
        {
            _scratch[row] = -Math.Abs(links[row]);
        }

        Elementary.Exp(_scratch);
    }
}
