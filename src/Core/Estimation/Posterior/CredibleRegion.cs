using System.Runtime.Serialization;
using MathNet.Numerics;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>A posterior in O(G) numbers: with its quadratic form, Σ⁻¹ = mA and Σ⁻¹μ = mc.</summary>
/// <param name="Precisions">For each group, what A adds to the diagonal of S.</param>
/// <param name="NoisePrecision">m.</param>
/// <param name="Explained">μᵀc.</param>
[DataContract]
internal sealed record CredibleRegion(
    [property: DataMember(Order = 0)] double[] Precisions,
    [property: DataMember(Order = 1)] double NoisePrecision,
    [property: DataMember(Order = 2)] double Explained)
{
    /// <summary>The coefficients about which the quadratic was taken. Null where it is exact.</summary>
    [DataMember(Order = 3)]
    public double[]? Centre { get; init; }

    /// <summary>The level of the region whose edge lies at (β − μ)ᵀΣ⁻¹(β − μ) = <paramref name="distance"/>.</summary>
    public static double Level(int columns, double distance) => SpecialFunctions.GammaLowerRegularized(columns / 2.0, distance / 2);
}
