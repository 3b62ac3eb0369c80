using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Paths;
using VgpencrCluster.Core.Posterior;
using VgpencrCluster.Core.Sampling;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Methods;

/// <summary>The penalised credible region of a Dirichlet-Laplace posterior (Zhang and Bondell), column by column.</summary>
internal sealed class PencrdlMethod() : Method("pencrdl", Traits.Lambda | Traits.Region | Traits.Sampler | Traits.ColumnScales)
{
    /// <summary>The path solver wants its matrix as a sum with a positive diagonal part. Any split gives the same path.</summary>
    private const double DiagonalShare = 1e-8;

    /// <summary>The covariance and its inverse, even for wide data.</summary>
    public override int SquareMatrices => 5;

    public override IFit Prepare(TrainingSet training, WorkOrder order, Workspace workspace)
    {
        var (columns, draws) = (training.Groups.Columns, order.Options.Sweeps / 2);
        var chain = new DirichletLaplaceChain(training, new NoisePrior(0.001, 0.001), Variates.For(order), workspace);
        var (moments, traces, noiseVariance) = (new SampledMoments(columns, draws, workspace.RankUpdate), new Traces(draws), 0.0);
        for (var sweep = draws - order.Options.Sweeps; sweep < draws; sweep++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            chain.Sweep();
            if (sweep >= 0)
            {
                moments.Add(chain.Block, chain.NoiseVariance);
                traces.Add(chain.NoiseVariance, chain.Size);
                noiseVariance += chain.NoiseVariance / draws;
            }
        }

        var (mean, covariance) = moments.Finish();
        var (quadratic, region) = RegionOf(mean, covariance, noiseVariance, training, workspace);
        PosteriorResult Describe()
        {
            var system = RidgeSystem.For(quadratic, workspace);
            system.Solve(region.Precisions);
            return PosteriorResult.WithoutCavi(LambdaGrid.Of(system, region, quadratic, workspace), columns);
        }

        return new RegionFit(quadratic, region, order, workspace, Describe) { EffectiveSampleSize = traces.EffectiveSampleSize };
    }

    /// <summary>
    /// States (β − μ)ᵀΣ⁻¹(β − μ) as the path solver expects it, with m = 1/σ², A = σ²Σ⁻¹ and c = Aμ. A takes the
    /// place of the training set's own matrix, and the covariance is used up.
    /// </summary>
    public static (TrainingSet Quadratic, CredibleRegion Region) RegionOf(
        double[] mean, DenseMatrix covariance, double noiseVariance, TrainingSet training, Workspace workspace)
    {
        double[] cross = new double[mean.Length], diagonal = new double[mean.Length];
        GaussianBlock.RequirePositive(workspace.Cholesky.TryFactor(covariance, diagonal));
        workspace.Cholesky.Whiten(null, covariance);
        var matrix = workspace.Training.ResizeSquare(mean.Length).Clear();
        workspace.RankUpdate.Add(matrix, covariance, Array.ConvertAll(mean, _ => Math.Sqrt(noiseVariance)));
        matrix.Mirror();
        Vectors.Dots(matrix.Values, matrix.Stride, mean, cross);
        for (var column = 0; column < mean.Length; column++)
        {
            matrix[column, column] -= diagonal[column] = DiagonalShare * matrix[column, column];
        }

        var quadratic = new GramTrainingSet(training.Scaling.Ungrouped(), cross, matrix, training.HeldOut);
        var weights = VpencrMethod.ColumnWeights(mean, quadratic.Groups);
        return (quadratic, new CredibleRegion(diagonal, weights, 1 / noiseVariance, Vectors.Dot(mean, cross)));
    }
}
