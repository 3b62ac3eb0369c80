using MathNet.Numerics;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Posterior;

namespace VgpencrCluster.Core.Paths;

/// <summary>What û² stands for in the penalty's weights. The numbers are sent to workers.</summary>
internal enum UHat
{
    /// <summary>E‖β_g‖² under the posterior.</summary>
    Moment = 0,

    /// <summary>‖μ_g‖², as Bondell and Reich take it.</summary>
    Mean = 1,
}

/// <summary>
/// All that a path needs of a posterior, in O(G) numbers: with the training set, Σ⁻¹ = mA and Σ⁻¹μ = mc.
/// </summary>
/// <param name="Precisions">For each group, what A adds to the diagonal of S.</param>
/// <param name="Weights">For each group, w = √p_g / û², or 0 if it is kept.</param>
/// <param name="NoisePrecision">m.</param>
/// <param name="Explained">μᵀc.</param>
internal sealed record CredibleRegion(double[] Precisions, double[] Weights, double NoisePrecision, double Explained)
{
    /// <summary>Keeps the weight of a group whose mean is exactly 0 finite.</summary>
    private const double SmallestSquare = 1e-200;

    public static CredibleRegion Of(Cavi cavi, TrainingSet training, UHat uHat)
    {
        var groups = training.Groups;
        double Square(int group) => uHat == UHat.Moment
            ? cavi.ExpectedSquares[group]
            : Math.Max(SmallestSquare, Vectors.SumOfSquares(groups.Part<double>(cavi.System.Mean, group)));

        double[] weights = [.. Enumerable.Range(0, groups.Count)
            .Select(group => groups.IsKept(group) ? 0 : Math.Sqrt(groups.Size(group)) / Square(group))];
        return new CredibleRegion(cavi.Precisions, weights, cavi.NoisePrecision, training.Weight - cavi.System.Residual);
    }

    /// <summary>The level of the region whose edge lies at (β − μ)ᵀΣ⁻¹(β − μ) = <paramref name="distance"/>.</summary>
    public static double Level(int columns, double distance) => SpecialFunctions.GammaLowerRegularized(columns / 2.0, distance / 2);
}
