using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>The Bayesian group lasso with a spike and slab (Xu and Ghosh): the posterior median, with λ by Monte Carlo EM.</summary>
internal sealed class BglssMethod() : Method("bglss", UserOption.Sweeps, UserOption.NoStandardize)
{
    private const int EmRounds = 100;

    public override int Slowness => 1;

    /// <summary>Each training set finds its own λ.</summary>
    public override int GridSize(int wanted) => 1;

    public override Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace)
    {
        var (groups, sweeps) = (training.Groups, options.Sweeps);
        var chain = new GroupSpikeSlabChain(training.Form, groups, new NoisePrior(0.1, 0.1), DrawsFor(training, options));
        EstimateLambda(chain, groups, Math.Max(1, sweeps / EmRounds), workspace.Cancellation);

        // Most draws of most groups are 0, and only the others are stored.
        var (traces, values) = (new Traces(sweeps / 2), new double[groups.LargestSize]);
        List<double>[] nonZero = [.. Enumerable.Range(0, groups.Columns).Select(_ => new List<double>())];
        foreach (var _ in Traces.AfterBurnIn(sweeps, chain.Sweep, workspace.Cancellation))
        {
            traces.Add(chain.NoiseVariance, chain.ActiveGroups);
            Store(chain, groups, values, nonZero);
        }

        var model = new PathPoint(Math.Sqrt(chain.LambdaSquared), Array.ConvertAll(nonZero, stored => Median(stored, sweeps / 2)));
        bool Trace(double[] _, Action<PathPoint> show)
        {
            show(model);
            return true;
        }

        return new Fit(Trace, () => new(new(model.Lambda, model.Lambda), groups.Columns), EffectiveSampleSize: traces.EffectiveSampleSize);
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
        var shapes = groups.Droppable.Sum(group => groups.Size(group) + 1);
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
}
