using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>The spike-and-slab group lasso (Bai and others). Its λ is the spike's λ₀, on one ladder for all training sets.</summary>
internal sealed class SsglMethod() : Method("ssgl", TuningOptions)
{
    private static readonly LambdaGrid Ladder = new(100, 1);

    /// <summary>The rungs are equally spaced.</summary>
    public override double[] Lambdas(LambdaGrid grid, int count) =>
        [.. Enumerable.Range(0, count).Select(step => grid.Largest - ((grid.Largest - grid.Smallest) * step / (count - 1)))];

    public override Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace)
    {
        // The mode that is found depends on the way up, so every λ₀ is reached over all the rungs below it.
        bool Trace(double[] lambdas, Action<PathPoint> show)
        {
            var (search, solutions, hasSettled) = (new SpikeSlabSearch(training, new()), new Dictionary<double, double[]>(), true);
            foreach (var spike in Lambdas(Ladder, gridSize).Where(rung => rung < lambdas[0]).Union(lambdas).Order())
            {
                hasSettled &= search.Climb(spike, workspace.Cancellation);
                solutions[spike] = search.Coefficients();
            }

            Array.ForEach(lambdas, lambda => show(new PathPoint(lambda, solutions[lambda])));
            return hasSettled;
        }

        return new Fit(Trace, () => new PosteriorResult(Ladder, training.Groups.Columns));
    }

    public override Sentence LimitWarning(int fits, FitOptions options) =>
        $"SSGL had not settled after {SpikeSlabSearch.MostSweeps:N0} sweeps at some lambda, in {fits:N0} of the fits. "
        + "Those steps keep the coefficients of their last sweep.";

    /// <summary>The ladder is fixed, so an end says nothing of the signal.</summary>
    public override Diagnostic GridEndWarning(bool isLargest) => new(Code.LadderEnd,
        $"The error is lowest at the {(isLargest ? "top" : "bottom")} of SSGL's ladder, which suits noise with a "
        + "standard deviation near 1. If yours is far from that, rescale the response.");
}
