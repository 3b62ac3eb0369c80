using VgpencrCluster.Core.Paths;

namespace VgpencrCluster.Core.Work;

/// <summary>What a unit found. A <see cref="UnitKind.Fit"/> keeps its posterior to itself.</summary>
internal sealed record WorkResult(bool ReachedCycleLimit, PosteriorResult? Posterior, PathResult? Path)
{
    /// <summary>From a full unit that was given a λ.</summary>
    public Solution? Model { get; init; }

    /// <summary>From a sampler.</summary>
    public double? EffectiveSampleSize { get; init; }
}

/// <param name="Region">For the path's segments, where the posterior can travel.</param>
/// <param name="Grid">The ends of this training set's own grid.</param>
/// <param name="Elbo">For each cycle of CAVI; empty for other methods.</param>
/// <param name="Tau">τ in the last cycle; NaN for other methods.</param>
/// <param name="Columns">The columns that vary in the training set.</param>
internal sealed record PosteriorResult(CredibleRegion? Region, LambdaGrid Grid, double[] Elbo, double Tau, int Columns)
{
    public static PosteriorResult WithoutCavi(LambdaGrid grid, int columns) => new(null, grid, [], double.NaN, columns);
}

/// <param name="HeldOutWeight">The total weight of the scored rows.</param>
/// <param name="SquaredErrors">For each λ, the weighted sum over those rows.</param>
/// <param name="Changes">For each λ, the groups that came or went since the last; far smaller than the selections.</param>
/// <param name="WorstViolation">Of the KKT conditions, over the segment.</param>
/// <param name="Solutions">For each λ, but only on all rows.</param>
internal sealed record PathResult(
    double HeldOutWeight, double[] SquaredErrors, int[][] Changes, double WorstViolation, Solution[] Solutions)
{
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

/// <summary>A point on the path, in the data's units.</summary>
/// <param name="Lambda">Its λ.</param>
/// <param name="Distance">(β − μ)ᵀΣ⁻¹(β − μ); NaN where the method has no credible region.</param>
/// <param name="Intercept">The prediction where every column is 0.</param>
/// <param name="Coefficients">One for each column of the design.</param>
internal sealed record Solution(double Lambda, double Distance, double Intercept, double[] Coefficients);
