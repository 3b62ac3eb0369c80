using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>The penalised credible region of a Dirichlet-Laplace posterior (Zhang and Bondell), column by column.</summary>
internal sealed class PencrdlMethod()
    : Method("pencrdl", [.. TuningOptions, UserOption.Sweeps, UserOption.NoStandardize, UserOption.PathTol])
{
    /// <summary>The path solver wants its matrix as a sum with a positive diagonal part. Any split gives the same path.</summary>
    private const double DiagonalShare = 1e-8;

    /// <summary>The covariance and its inverse, even for wide data.</summary>
    public override int SquareMatrices => 5;

    public override int Slowness => 1;

    public override Fit Fit(TrainingSet training, FitOptions options, int gridSize, Workspace workspace)
    {
        var (draws, noise) = (options.Sweeps / 2, new NoisePrior(0.001, 0.001));
        var chain = new DirichletLaplaceChain(training.Form, training.Groups, noise, DrawsFor(training, options), workspace);
        var traces = new Traces(draws);
        var conditionals = Traces.AfterBurnIn(options.Sweeps, chain.Sweep, workspace.Cancellation).Select(_ =>
        {
            traces.Add(chain.NoiseVariance, chain.Size);
            return (chain.System, chain.NoiseVariance);
        });
        var moments = SampledMoments.Of(conditionals, training.Groups.Columns, draws, workspace.RankUpdate);

        var (form, region) = RegionOf(moments, training.Form.Weight, workspace);
        var system = form.NewRidgeSystem(workspace);
        system.Solve(region.Precisions);
        var problem = new PenalisedRegion(region, Penalty.OfMean(training.Groups.Ungrouped(), moments.Mean).Weights);
        var fit = new RegionPath(training with { Form = form }, problem, options, workspace).ToFit(system, result => result);
        return fit with { EffectiveSampleSize = traces.EffectiveSampleSize };
    }

    /// <summary>States (β − μ)ᵀΣ⁻¹(β − μ) as the path solver expects it, with m = 1/σ², A = σ²Σ⁻¹ and c = Aμ.</summary>
    public static (QuadraticForm Form, CredibleRegion Region) RegionOf(SampledMoments moments, double n, Workspace workspace)
    {
        var (mean, factor, lease) = (moments.Mean, workspace.Factor.Take().Value, workspace.Training.Take());
        double[] cross = new double[mean.Length], diagonal = new double[mean.Length];
        RidgeSystem.RequirePositive(factor.TryFactor(moments.Covariance, diagonal));
        factor.Whiten(null, workspace.Square);
        var matrix = lease.Value.ResizeSquare(mean.Length).Clear();
        workspace.RankUpdate.Add(matrix, workspace.Square, Array.ConvertAll(mean, _ => Math.Sqrt(moments.NoiseVariance)));
        matrix.Mirror();
        Vectors.Dots(matrix.Values, matrix.Stride, mean, cross);
        for (var column = 0; column < mean.Length; column++)
        {
            matrix[column, column] -= diagonal[column] = DiagonalShare * matrix[column, column];
        }

        return (new GramForm(n, cross, lease), new CredibleRegion(diagonal, 1 / moments.NoiseVariance, Vectors.Dot(mean, cross)));
    }
}
