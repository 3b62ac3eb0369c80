using System.Runtime.Serialization;
using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Blocks;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Work;

// Journals hold these records by their keys. A new member takes a new key, and is null or 0 in older results.

/// <summary>What a unit found. A <see cref="UnitKind.Fit"/> keeps its posterior to itself.</summary>
[DataContract]
internal sealed record WorkResult
{
    [DataMember(Order = 0)]
    public PosteriorResult? Posterior { get; init; }

    [DataMember(Order = 1)]
    public PathResult? Path { get; init; }

    /// <summary>From a full unit that was given a λ.</summary>
    [DataMember(Order = 2)]
    public Solution? Model { get; init; }

    /// <summary>Whether a limit on cycles or sweeps cut it short.</summary>
    [DataMember(Order = 3)]
    public bool ReachedLimit { get; init; }

    /// <summary>From a sampler.</summary>
    [DataMember(Order = 4)]
    public double? EffectiveSampleSize { get; init; }

    /// <summary>Whether a screened posterior had no room for some groups with a clear effect.</summary>
    [DataMember(Order = 5)]
    public bool HasOverflowed { get; init; }

    /// <summary>Whether the scored rows had no event, or nothing else.</summary>
    [DataMember(Order = 6)]
    public bool LacksHeldOutEvents { get; init; }

    [DataMember(Order = 7)]
    public CheckResult? Check { get; init; }

    [DataMember(Order = 8)]
    public Mode? Mode { get; init; }

    [DataMember(Order = 9)]
    public LikelihoodSums? Sums { get; init; }

    /// <summary>At the order's <see cref="WorkOrder.OtherLambdas"/>.</summary>
    [DataMember(Order = 10)]
    public Solution[]? OtherModels { get; init; }
}

/// <param name="HeldOutWeight">The total weight of the scored rows.</param>
/// <param name="Losses">For each λ, the weighted sum over those rows.</param>
/// <param name="Changes">For each λ, the groups that came or went since the last; far smaller than the selections.</param>
/// <param name="WorstViolation">Of the KKT conditions, over the segment.</param>
/// <param name="Solutions">For each λ, but only on all rows.</param>
[DataContract]
internal sealed record PathResult(
    [property: DataMember(Order = 0)] double HeldOutWeight,
    [property: DataMember(Order = 1)] double[] Losses,
    [property: DataMember(Order = 2)] int[][] Changes,
    [property: DataMember(Order = 3)] double WorstViolation,
    [property: DataMember(Order = 4)] Solution[] Solutions)
{
    /// <summary>The loss of the training set's intercept alone.</summary>
    [DataMember(Order = 5)]
    public double? NullLoss { get; init; }

    [DataMember(Order = 6)]
    public MetricSums[]? Metrics { get; init; }

    /// <summary>Where the order asked for them.</summary>
    [DataMember(Order = 7)]
    public FoldModels? Models { get; init; }

    /// <summary>For each λ, whether each group is selected. The array is reused.</summary>
    public IEnumerable<bool[]> Selections(int groupCount)
    {
        var isSelected = new bool[groupCount];
        foreach (var changes in Changes)
        {
            foreach (var group in changes)
            {
                isSelected[group] = !isSelected[group];
            }

            yield return isSelected;
        }
    }
}

/// <summary>A metric over the scored rows: for each λ, a sum that is to be divided by the weight.</summary>
[DataContract]
internal sealed record MetricSums(
    [property: DataMember(Order = 0)] Metric Metric,
    [property: DataMember(Order = 1)] double Weight,
    [property: DataMember(Order = 2)] double[] Sums);

/// <summary>A fold's model at each λ, on the groups that it was fitted on.</summary>
[DataContract]
internal sealed record FoldModels([property: DataMember(Order = 0)] int[] Groups, [property: DataMember(Order = 1)] FoldModel[] Steps);

/// <summary>In the data's units.</summary>
[DataContract]
internal sealed record FoldModel([property: DataMember(Order = 0)] double Intercept, [property: DataMember(Order = 1)] double[] Slopes)
{
    /// <summary>The held-out rows' links without their offsets, in the place of slopes that would be more than those.</summary>
    [DataMember(Order = 2)]
    public double[]? Links { get; init; }
}

/// <summary>A point on the path, in the data's units.</summary>
/// <param name="Lambda">Its λ.</param>
/// <param name="Distance">(β − μ)ᵀΣ⁻¹(β − μ); NaN where the method has no credible region.</param>
/// <param name="Intercept">The prediction where every column is 0.</param>
/// <param name="Slopes">One for each column of the design.</param>
[DataContract]
internal sealed record Solution(
    [property: DataMember(Order = 0)] double Lambda,
    [property: DataMember(Order = 1)] double Distance,
    [property: DataMember(Order = 2)] double Intercept,
    [property: DataMember(Order = 3)] SparseVector Slopes)
{
    /// <summary>The slopes written out, which a loop over the path of a wide design must avoid.</summary>
    public double[] Coefficients => Slopes.Dense;

    /// <summary>
    /// Under the hybrid prior, what each column has beside its coefficient, which then is only the part that stands out. A step
    /// whose order kept no backgrounds has no intercept either, and serves only to tell which groups it selects.
    /// </summary>
    [DataMember(Order = 4)]
    public double[]? Background { get; init; }

    /// <summary>The variance of the background's part of the linear predictor, over that plus the selected groups' variance.</summary>
    [DataMember(Order = 5)]
    public double BackgroundShare { get; init; }

    /// <summary>The slopes that predict.</summary>
    [IgnoreDataMember]
    public double[] Totals => Background is null ? Coefficients : [.. Coefficients.Zip(Background, (own, background) => own + background)];
}
