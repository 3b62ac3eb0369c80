using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>A step of the path that can predict.</summary>
/// <param name="Step">From 0.</param>
/// <param name="Solution">With its background, if the prior has one.</param>
/// <param name="Baseline">Of a Cox model, where it was found.</param>
internal sealed record WholeStep(int Step, Solution Solution, BaselineHazard? Baseline = null);

/// <summary>
/// Decides which steps of a path are made whole, for another rule or λ without another run. A background or a baseline hazard takes
/// a pass over the rows, and as much room as a model. So a large job has them only at the steps that the rules pick.
/// </summary>
internal static class PathSteps
{
    private const int MostBackgroundValues = 500_000, MostBaselineValues = 250_000, MostCellsPerPass = 2_000_000;

    public static bool KeepsEveryBackground(DatasetHeader data, AnalysisOptions options) =>
        options.KeepsPath || (long)data.Groups.Columns * options.GridSize <= MostBackgroundValues;

    /// <summary>In ascending order.</summary>
    public static int[] OfRules(Curve? curve) => curve is null ? [] : [.. Rules.All.Select(curve.Step).Distinct().Order()];

    /// <param name="path">On all rows.</param>
    /// <param name="afresh">Solutions that replace those of the path at their λ.</param>
    /// <param name="curve">Null without cross-validation.</param>
    /// <param name="keepsEveryBackground">As <see cref="KeepsEveryBackground"/>.</param>
    public static List<WholeStep> Whole(IEnumerable<Solution> path, List<Solution> afresh, Curve? curve, bool keepsEveryBackground) =>
    [
        .. path.Select((solution, step) => new WholeStep(step, afresh.Find(other => other.Lambda == solution.Lambda) ?? solution))
            .Where(whole => !double.IsNaN(whole.Solution.Intercept))
            .Where(whole => whole.Solution.Background is null || keepsEveryBackground || OfRules(curve).Contains(whole.Step)),
    ];

    /// <summary>Those of the steps that are to get a baseline hazard.</summary>
    public static List<WholeStep> ForBaselines(List<WholeStep> steps, DatasetHeader data, Family family, Curve? curve)
    {
        if (!family.HasBaselineHazard || steps is [])
        {
            return [];
        }

        var columns = steps.Max(whole => whole.Solution.Background?.Length ?? whole.Solution.Slopes.Places.Length);
        return family.EventCount(data.Outcomes!) * steps.Count <= MostBaselineValues && (long)data.RowCount * columns <= MostCellsPerPass
            ? steps
            : steps.FindAll(whole => OfRules(curve).Contains(whole.Step));
    }
}
