using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>The spike-and-slab group lasso (Bai and others). Its λ is the spike's λ₀, on one ladder for all training sets.</summary>
internal sealed class SsglMethod() : Method("ssgl", Traits.Lambda)
{
    private static readonly LambdaGrid Ladder = new(100, 1);

    /// <summary>The rungs are equally spaced.</summary>
    public override double[] Lambdas(LambdaGrid grid, int count) =>
        [.. Enumerable.Range(0, count).Select(step => grid.Largest - ((grid.Largest - grid.Smallest) * step / (count - 1)))];

    public override IFit Prepare(TrainingSet training, WorkOrder order, Workspace workspace) =>
        new Fit(training, Lambdas(Ladder, order.GridSize), workspace.Cancellation);

    private sealed class Fit(TrainingSet training, double[] ladder, CancellationToken cancellation) : IFit
    {
        public bool ReachedLimit { get; private set; }

        public PosteriorResult Describe() => PosteriorResult.WithoutCavi(Ladder, training.Groups.Columns);

        /// <summary>The mode that is found depends on the way up, so every λ₀ is reached over all the rungs below it.</summary>
        public IEnumerable<PathPoint> Solve(double[] lambdas)
        {
            var (search, solutions) = (new SpikeSlabSearch(training, new SpikeSlabOptions()), new Dictionary<double, double[]>());
            foreach (var spike in ladder.Where(rung => rung < lambdas[0]).Union(lambdas).Order())
            {
                ReachedLimit |= !search.Climb(spike, cancellation);
                solutions[spike] = search.Coefficients();
            }

            return lambdas.Select(lambda => new PathPoint(lambda, solutions[lambda]));
        }
    }
}
