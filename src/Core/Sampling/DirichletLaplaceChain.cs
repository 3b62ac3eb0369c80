using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Posterior;

namespace VgpencrCluster.Core.Sampling;

/// <summary>
/// Gibbs sampling under β_j ~ N(0, σ²ψ_jφ_j²τ²), ψ_j ~ Exp(½), φ ~ Dirichlet(½), τ ~ Gamma(p/2, ½). The products
/// δ_j = φ_jτ are then independent Gamma(½, ½), so the chain keeps those, in two blocks: (σ², β) and (δ, ψ).
/// </summary>
internal sealed class DirichletLaplaceChain
{
    /// <summary>A coefficient of exactly 0 would give the scales no distribution.</summary>
    private const double SmallestSize = 1e-30;

    private readonly TrainingSet _training;
    private readonly NoisePrior _prior;
    private readonly Variates _variates;
    private readonly int[] _shrunkColumns;
    private readonly double[] _variances;
    private readonly double[] _deviation;

    public DirichletLaplaceChain(TrainingSet training, NoisePrior prior, Variates variates, Workspace workspace)
    {
        (_training, _prior, _variates, Block) = (training, prior, variates, GaussianBlock.For(training, workspace));
        var columns = training.Scaling.Ungrouped().Groups;
        int[] all = [.. Enumerable.Range(0, columns.Count)];
        _shrunkColumns = Array.FindAll(all, column => !columns.IsKept(column));
        _variances = Array.ConvertAll(all, column => columns.IsKept(column) ? RotatedGroups.KeptVariance : 1);
        (Coefficients, _deviation) = (new double[all.Length], new double[all.Length]);
    }

    /// <summary>The distribution that the last coefficients came from.</summary>
    public GaussianBlock Block { get; }

    public double[] Coefficients { get; }

    public double NoiseVariance { get; private set; }

    /// <summary>Σ|β_j| over the shrunken columns.</summary>
    public double Size { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep()
    {
        // Given β, σ² would hardly move where p > n, so β is integrated out. The intercept takes one row.
        Block.Condition(_variances);
        var rate = _prior.PosteriorRate(_training.Weight, Block.Residual, NoisePrior.KeptSquares(_training.Groups, Block.Mean));
        NoiseVariance = _variates.NoiseVariance(_prior.Shape, _training.Weight - 1, rate);
        var sigma = Math.Sqrt(NoiseVariance);
        Block.DrawDeviation(_variates, _deviation);
        Block.Mean.CopyTo(Coefficients, 0);
        Vectors.AddScaled(sigma, _deviation, Coefficients);

        // δ is drawn with ψ integrated out, so it must come first. Its GIG(−½, 1, 2|β|/σ) is an inverse Gaussian.
        Size = 0;
        foreach (var column in _shrunkColumns)
        {
            var size = Math.Max(SmallestSize, Math.Abs(Coefficients[column]) / sigma);
            var delta = _variates.InverseGaussian(Math.Sqrt(2 * size), 2 * size);
            _variances[column] = delta * delta / _variates.InverseGaussian(delta / size, 1);
            Size += Math.Abs(Coefficients[column]);
        }
    }
}
