using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sampling;

/// <summary>
/// Gibbs sampling under β_j ~ N(0, σ²ψ_jφ_j²τ²), ψ_j ~ Exp(½), φ ~ Dirichlet(½), τ ~ Gamma(p/2, ½). The products
/// δ_j = φ_jτ are then independent Gamma(½, ½), so the chain keeps those, in two blocks: (σ², β) and (δ, ψ).
/// </summary>
internal sealed class DirichletLaplaceChain(
    QuadraticForm form, GroupLayout groups, NoisePrior prior, Variates variates, Workspace workspace)
{
    /// <summary>A coefficient of exactly 0 would give the scales no distribution.</summary>
    private const double SmallestSize = 1e-30;

    private readonly int[] _shrunkColumns = [.. groups.Ungrouped().Droppable];
    private readonly double[] _variances = groups.PerColumn(NoisePrior.StartingVariances(groups));
    private readonly double[] _deviation = new double[groups.Columns];

    /// <summary>The distribution that the last coefficients came from.</summary>
    public RidgeSystem System { get; } = form.NewRidgeSystem(workspace);

    public double[] Coefficients { get; } = new double[groups.Columns];

    public double NoiseVariance { get; private set; }

    /// <summary>Σ|β_j| over the shrunken columns.</summary>
    public double Size { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep()
    {
        // Given β, σ² would hardly move where p > n, so β is integrated out. The intercept takes one row.
        System.SolveForVariances(_variances);
        var rate = prior.PosteriorRate(form.Weight, System.Residual, NoisePrior.KeptSquares(groups, System.Mean));
        NoiseVariance = variates.NoiseVariance(prior.Shape, form.Weight - 1, rate);
        var sigma = Math.Sqrt(NoiseVariance);
        System.DrawDeviation(variates, _deviation);
        System.Mean.CopyTo(Coefficients, 0);
        Vectors.AddScaled(sigma, _deviation, Coefficients);

        // δ is drawn with ψ integrated out, so it must come first. Its GIG(−½, 1, 2|β|/σ) is an inverse Gaussian.
        Size = 0;
        foreach (var column in _shrunkColumns)
        {
            var size = Math.Max(SmallestSize, Math.Abs(Coefficients[column]) / sigma);
            var delta = variates.InverseGaussian(Math.Sqrt(2 * size), 2 * size);
            _variances[column] = delta * delta / variates.InverseGaussian(delta / size, 1);
            Size += Math.Abs(Coefficients[column]);
        }
    }
}
