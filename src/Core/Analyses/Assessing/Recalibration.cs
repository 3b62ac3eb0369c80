using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Assessing;

/// <summary>The regression of some rows' outcomes on a model's linear predictor, beside their offsets.</summary>
/// <param name="likelihood">Of those rows.</param>
/// <param name="predictor">In its order, without the offsets, and with a spread of about 1.</param>
internal sealed class Recalibration(Likelihood likelihood, double[] predictor)
{
    private const int MostSteps = 100, MostNearSteps = 4;

    /// <summary>Of the central difference that gives the information.</summary>
    private const double Nudge = 1e-4;

    /// <summary>Less of the information at 0 than this is left where the slope runs off.</summary>
    private const double Diverging = 1e-6;

    private readonly RowDeviations _deviations = likelihood.NewDeviations();
    private readonly double[] _residuals = new double[predictor.Length];

    /// <summary>NaN where the predictor says nothing within the risk sets, or puts the outcomes in order without fail.</summary>
    public double Slope()
    {
        var (slope, first) = (0.0, Information(0));
        for (var count = 0; count < MostSteps && first > 1e-8 * likelihood.Information; count++)
        {
            var (step, deviance) = (Step(slope), likelihood.Deviance(Links(slope)));
            if (!(Information(slope) > Diverging * first))
            {
                break;
            }

            while (Math.Abs(step) > 1e-3 && !(likelihood.Deviance(Links(slope + step)) <= deviance))
            {
                step /= 2;
            }

            slope += step;
            if (Math.Abs(step) < 1e-8 * (1 + Math.Abs(slope)))
            {
                return slope;
            }
        }

        return double.NaN;
    }

    /// <summary>From the slope of nearly the same rows. Where those are many, one step is enough.</summary>
    public double SlopeNear(double slope)
    {
        for (var (count, step) = (0, 1.0); count < MostNearSteps && Math.Abs(step) > 1e-3; count++)
        {
            slope += step = Step(slope);
        }

        return slope;
    }

    public double Information(double slope) => (Score(slope - Nudge) - Score(slope + Nudge)) / (2 * Nudge);

    /// <summary>Newton's.</summary>
    private double Step(double slope) => Score(slope) / Information(slope);

    private double Score(double slope)
    {
        likelihood.Differentiate(Links(slope), _residuals, _deviations);
        return Vectors.Dot(_residuals, predictor);
    }

    private double[] Links(double slope)
    {
        var links = Array.ConvertAll(predictor, value => slope * value);
        likelihood.AddOffsets(links);
        likelihood.FitIntercept(links);
        return links;
    }
}
