using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// A training set's likelihood at one β after another, on standardised columns and with the intercept profiled out, and its
/// Taylor expansion there: S = −ℓ″ and c = Sβ + ℓ′.
/// </summary>
internal interface IExpansion
{
    Scaling Scaling { get; }

    int RowCount { get; }

    /// <summary>Whether the likelihood is its own expansion, so that one Newton step reaches the mode.</summary>
    bool IsQuadratic { get; }

    /// <inheritdoc cref="Likelihood.ToleranceDivisor"/>
    double ToleranceDivisor { get; }

    /// <inheritdoc cref="Outcomes.WeightScale"/>
    double WeightScale { get; }

    /// <summary>For the first cycles, where a quadratic stands in for the likelihood.</summary>
    IReadOnlyList<CycleCorrection> Corrections => [];

    /// <summary>Where it is now.</summary>
    double[] Coefficients { get; }

    /// <summary>The same as a θ, whose product with a stored row is that row's link without its offset.</summary>
    double[] Theta { get; }

    double Deviance { get; }

    /// <inheritdoc cref="Likelihood.Pearson"/>
    double? Pearson { get; }

    /// <summary>ℓ′, as of the last expansion.</summary>
    double[] Gradient { get; }

    /// <summary>Whether the last expansion had the S of its own β.</summary>
    bool IsExact { get; }

    void MoveTo(double[] coefficients);

    /// <summary>Ends the use of the last form.</summary>
    /// <param name="drift">
    /// S costs np² flops, and ℓ′ only np. So the last S stands while the rows' weights in it are off by less than this share.
    /// </param>
    QuadraticForm Expand(double drift = 0);
}
