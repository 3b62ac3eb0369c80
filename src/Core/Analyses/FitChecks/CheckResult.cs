using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>The final model, to be checked against all rows.</summary>
/// <param name="Coefficients">In the data's units.</param>
/// <param name="WorkingSet">Of a screened posterior; null for all groups.</param>
/// <param name="FirstLevels">Those that the prior may have misplaced.</param>
internal sealed record CheckOrder(double[] Coefficients, int[]? WorkingSet, FirstLevel[] FirstLevels)
{
    public CheckResult Run(Dataset dataset, Family family, Workspace workspace)
    {
        var residuals = new ResidualChecks(dataset, WorkingSet, Coefficients, family, workspace);
        var result = new CheckResult(residuals.UnexplainedShare, residuals.Leftovers(), Array.ConvertAll(FirstLevels, residuals.ShiftOf));
        return family.FitsFromMoments ? result : LikelihoodChecks.AddTo(result, dataset, family, Coefficients, workspace);
    }
}

/// <summary>A factor's first level rises by 1 where the columns from <paramref name="Start"/> on move by <paramref name="Sign"/>.</summary>
internal sealed record FirstLevel(int Start, int Count, int Sign);

/// <summary>What the rows say of the final model. It holds no names, so the coordinator puts it in words.</summary>
/// <param name="UnexplainedShare">The residuals' variance, as a share of the response's. NaN for a response with a link.</param>
/// <param name="Leftovers">The signal that the model has left, the largest first.</param>
/// <param name="Shifts">How far the residuals would move each first level of the order.</param>
[DataContract]
internal sealed record CheckResult(
    [property: DataMember(Order = 0)] double UnexplainedShare,
    [property: DataMember(Order = 1)] Leftover[] Leftovers,
    [property: DataMember(Order = 2)] double[] Shifts)
{
    /// <summary>Pearson's χ² for each degree of freedom, for counts.</summary>
    [DataMember(Order = 3)]
    public double? Dispersion { get; init; }

    [DataMember(Order = 4)]
    public bool IsOverdispersed { get; init; }

    [DataMember(Order = 5)]
    public BaselineHazard? Baseline { get; init; }

    [DataMember(Order = 6)]
    public SeparatingGroup[] Separating { get; init; } = [];
}

/// <param name="Groups">Those that were tested together, as the dataset numbers them.</param>
/// <param name="Share">Of the residuals' sum of squares, what least squares on these columns removes.</param>
/// <param name="Inflation">The squared norm of those coefficients, over that with uncorrelated columns.</param>
[DataContract]
internal sealed record Leftover(
    [property: DataMember(Order = 0)] int[] Groups,
    [property: DataMember(Order = 1)] double Share,
    [property: DataMember(Order = 2)] double Inflation);
