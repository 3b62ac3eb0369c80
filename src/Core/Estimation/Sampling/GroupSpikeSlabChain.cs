using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Sampling;

/// <summary>
/// Gibbs sampling under β_g ~ π₀δ₀ + (1 − π₀) N(0, σ²τ_g²I), τ_g² ~ Gamma((p_g + 1)/2, rate λ²/2), π₀ ~ Beta(1, 1).
/// The slab is the same in every rotation of a group, so the chain runs on <see cref="RotatedGroups"/>.
/// </summary>
internal sealed class GroupSpikeSlabChain(QuadraticForm form, GroupLayout groups, NoisePrior prior, Variates variates)
{
    private readonly double[] _slabVariances = NoisePrior.StartingVariances(groups);
    private readonly bool[] _isActive = new bool[groups.Count];
    private readonly double[] _cross = new double[groups.LargestSize];
    private readonly double[] _draw = new double[groups.LargestSize];

    public RotatedGroups Model { get; } = new(form, groups);

    public double LambdaSquared { get; set; } = 1;

    public double NoiseVariance { get; private set; } = 1;

    /// <summary>The prior probability π₀ that a group is 0.</summary>
    public double SpikeShare { get; private set; } = 0.5;

    /// <summary>The groups in the slab, apart from kept ones.</summary>
    public int ActiveGroups { get; private set; }

    /// <summary>Στ_g², apart from kept groups.</summary>
    public double TotalSlabVariance { get; private set; }

    public bool IsActive(int group) => _isActive[group];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep()
    {
        // The intercept takes one row.
        double terms = form.Weight - 1, priorSquares = 0, keptSquares = 0, spikeOdds = SpikeShare / (1 - SpikeShare);
        var inactiveGroups = 0;
        (ActiveGroups, TotalSlabVariance) = (0, 0);
        for (var group = 0; group < groups.Count; group++)
        {
            var square = DrawCoefficients(group, spikeOdds);
            if (!groups.IsKept(group))
            {
                _slabVariances[group] = _isActive[group]
                    ? 1 / variates.InverseGaussian(Math.Sqrt(LambdaSquared * NoiseVariance / square), LambdaSquared)
                    : 2 * variates.Gamma((groups.Size(group) + 1) / 2.0) / LambdaSquared;
                TotalSlabVariance += _slabVariances[group];
                ActiveGroups += _isActive[group] ? 1 : 0;
                inactiveGroups += _isActive[group] ? 0 : 1;
            }

            terms += _isActive[group] ? groups.Size(group) : 0;
            priorSquares += square / _slabVariances[group];
            keptSquares += groups.IsKept(group) ? square : 0;
        }

        var rate = prior.PosteriorRate(form.Weight, Model.SumOfSquares + priorSquares, keptSquares);
        NoiseVariance = variates.NoiseVariance(prior.Shape, terms, rate);
        SpikeShare = variates.Beta(1 + inactiveGroups, 1 + ActiveGroups);
    }

    /// <summary>Picks the spike or the slab with the group's coefficients integrated out, draws them, and returns ‖β_g‖².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double DrawCoefficients(int group, double spikeOdds)
    {
        var cross = Model.PartialCross(group, _cross);
        var squares = groups.Part<double>(Model.Squares, group);
        double slab = _slabVariances[group], explained = 0, determinant = 1, logDeterminant = 0;
        for (var axis = 0; axis < cross.Length; axis++)
        {
            var inflation = 1 + (slab * squares[axis]);
            explained += cross[axis] * cross[axis] / inflation;
            if ((determinant *= inflation) > 1e200)
            {
                (logDeterminant, determinant) = (logDeterminant + Math.Log(determinant), 1);
            }
        }

        var odds = spikeOdds * Math.Sqrt(determinant) * Math.Exp((logDeterminant - (slab * explained / NoiseVariance)) / 2);
        var wasActive = _isActive[group];
        var isActive = _isActive[group] = groups.IsKept(group) || variates.Uniform() * (1 + odds) < 1;
        if (!isActive && !wasActive)
        {
            return 0;
        }

        var draw = _draw.AsSpan(0, cross.Length);
        for (var axis = 0; axis < draw.Length; axis++)
        {
            var variance = slab / (1 + (slab * squares[axis]));
            draw[axis] = isActive ? (variance * cross[axis]) + (Math.Sqrt(NoiseVariance * variance) * variates.Normal()) : 0;
        }

        Model.Move(group, cross, draw);
        return Vectors.SumOfSquares(draw);
    }
}
