using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Sampling;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>The Bayesian group lasso with a spike and slab (Xu and Ghosh): the posterior median, with λ by Monte Carlo EM.</summary>
internal sealed class BglssMethod() : Method("bglss", Traits.Sampler | Traits.ColumnScales)
{
    private const int EmRounds = 100;

    public override IFit Prepare(TrainingSet training, WorkOrder order, Workspace workspace)
    {
        var (groups, sweeps) = (training.Groups, order.Options.Sweeps);
        var chain = new GroupSpikeSlabChain(training, new NoisePrior(0.1, 0.1), Variates.For(order));
        EstimateLambda(chain, groups, Math.Max(1, sweeps / EmRounds), workspace.Cancellation);

        // Most draws of most groups are 0, and only the others are stored.
        var (draws, values) = (sweeps / 2, new double[groups.LargestSize]);
        var traces = new Traces(draws);
        List<double>[] nonZero = [.. Enumerable.Range(0, groups.Columns).Select(_ => new List<double>())];
        for (var sweep = draws - sweeps; sweep < draws; sweep++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            chain.Sweep();
            if (sweep >= 0)
            {
                traces.Add(chain.NoiseVariance, chain.ActiveGroups);
                Store(chain, groups, values, nonZero);
            }
        }

        var medians = Array.ConvertAll(nonZero, stored => Median(stored, draws));
        return new Fit(Math.Sqrt(chain.LambdaSquared), medians, traces.EffectiveSampleSize);
    }

    /// <summary>The median of <paramref name="count"/> draws, of which those that are not listed are 0.</summary>
    public static double Median(List<double> nonZero, int count)
    {
        if (2 * nonZero.Count < count)
        {
            return 0;
        }

        nonZero.Sort();
        int negative = nonZero.Count(value => value < 0), zeros = count - nonZero.Count;
        double Ranked(int rank) => rank < negative ? nonZero[rank] : rank < negative + zeros ? 0 : nonZero[rank - zeros];
        return (Ranked((count - 1) / 2) + Ranked(count / 2)) / 2;
    }

    /// <summary>λ² ← (p + G) / Σ E τ_g².</summary>
    private static void EstimateLambda(GroupSpikeSlabChain chain, GroupLayout groups, int sweepsPerRound, CancellationToken cancellation)
    {
        var shapes = Enumerable.Range(0, groups.Count).Where(group => !groups.IsKept(group)).Sum(group => groups.Size(group) + 1);
        for (var round = 0; round < EmRounds && shapes > 0; round++)
        {
            double total = 0;
            for (var sweep = 0; sweep < sweepsPerRound; sweep++)
            {
                cancellation.ThrowIfCancellationRequested();
                chain.Sweep();
                total += chain.TotalSlabVariance;
            }

            chain.LambdaSquared = shapes / (total / sweepsPerRound);
        }
    }

    private static void Store(GroupSpikeSlabChain chain, GroupLayout groups, double[] values, List<double>[] nonZero)
    {
        for (var group = 0; group < groups.Count; group++)
        {
            if (chain.IsActive(group))
            {
                chain.Model.Unrotate(group, values.AsSpan(0, groups.Size(group)));
                for (var offset = 0; offset < groups.Size(group); offset++)
                {
                    nonZero[groups.Start(group) + offset].Add(values[offset]);
                }
            }
        }
    }

    private sealed class Fit(double lambda, double[] medians, double sampleSize) : IFit
    {
        public bool ReachedLimit => false;

        public double? EffectiveSampleSize => sampleSize;

        public PosteriorResult Describe() => PosteriorResult.WithoutCavi(new LambdaGrid(lambda, lambda), medians.Length);

        /// <summary>Each training set has its own λ, whatever the grid says.</summary>
        public IEnumerable<PathPoint> Solve(double[] lambdas) => [new PathPoint(lambda, medians)];
    }
}
