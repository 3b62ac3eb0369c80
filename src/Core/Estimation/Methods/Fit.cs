using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>Shows a solution for each of the falling values of λ. False if a limit on iterations cut any short.</summary>
internal delegate bool PathTracer(double[] lambdas, Action<PathPoint> show);

/// <summary>A method on one training set, after the work that all values of λ share.</summary>
/// <param name="Trace">Its path.</param>
/// <param name="Describe">The training set's own grid, which a fold on another's grid never needs.</param>
/// <param name="ReachedLimit">Whether a limit on iterations cut that work short.</param>
/// <param name="EffectiveSampleSize">For a sampler: the smallest among the quantities that it follows.</param>
internal sealed record Fit(PathTracer Trace, Func<PosteriorResult> Describe, bool ReachedLimit = false, double? EffectiveSampleSize = null)
{
    /// <summary>As <see cref="PosteriorFit.Corrections"/>. It must come after all else.</summary>
    public Func<CycleCorrection[]> Corrections { get; init; } = () => [];
}

/// <param name="Lambda">Its λ.</param>
/// <param name="Coefficients">For each column of the standardised training set.</param>
/// <param name="Violation">Of the KKT conditions, where they are checked.</param>
/// <param name="Distance">(β − μ)ᵀΣ⁻¹(β − μ); NaN where there is no credible region, or nobody reads it.</param>
internal readonly record struct PathPoint(double Lambda, double[] Coefficients, double Violation = 0, double Distance = double.NaN);

/// <param name="Grid">The ends of this training set's own grid.</param>
/// <param name="Columns">The columns that vary in the training set.</param>
[DataContract]
internal sealed record PosteriorResult([property: DataMember(Order = 0)] LambdaGrid Grid, [property: DataMember(Order = 1)] int Columns)
{
    /// <summary>For the path's segments, where the posterior is small enough to send.</summary>
    [DataMember(Order = 2)]
    public PenalisedRegion? Problem { get; init; }

    /// <summary>For each cycle of CAVI; empty for other methods.</summary>
    [DataMember(Order = 3)]
    public double[] Elbo { get; init; } = [];

    /// <summary>τ in the last cycle; NaN for other methods.</summary>
    [DataMember(Order = 4)]
    public double Tau { get; init; } = double.NaN;
}

/// <summary>All that a path needs beside its training set. Both parts have an entry for each group, or both for each column.</summary>
[DataContract]
internal sealed record PenalisedRegion(
    [property: DataMember(Order = 0)] CredibleRegion Region, [property: DataMember(Order = 1)] double[] Weights)
{
    /// <summary>The design's groups that a screened posterior was fitted on; null where it is the full one.</summary>
    [DataMember(Order = 2)]
    public int[]? WorkingSet { get; init; }

    /// <summary>Under the hybrid prior, what was integrated out of the region's quadratic.</summary>
    [DataMember(Order = 3)]
    public LearnedBackground? Background { get; init; }
}
