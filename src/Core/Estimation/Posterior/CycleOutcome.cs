using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Estimation.Posterior;

/// <summary>What one cycle with a link found for its precisions.</summary>
/// <param name="Moments">Of the groups.</param>
/// <param name="Objective">The deviance plus the prior's penalty.</param>
/// <param name="LogDeterminant">It is log |A|.</param>
/// <param name="Pearson">Where the family has one.</param>
internal readonly record struct CycleOutcome(GroupMoments Moments, double Objective, double LogDeterminant, double? Pearson)
{
    /// <summary>Keeps a group's information above 0 where the prior leaves the rows no say.</summary>
    private const double LeastInformation = 1e-12;

    /// <summary>What turns the outcome on a quadratic into this one.</summary>
    public CycleCorrection Over(CycleOutcome quadratic, IExpansion expansion)
    {
        var scaling = expansion.Scaling;
        double[] means = [.. Enumerable.Repeat(1.0, scaling.SourceGroups.LastOrDefault() + 1)], informations = [.. means];
        foreach (var (group, source) in scaling.SourceGroups.Index())
        {
            // A mean within its own noise has no ratio to speak of.
            var noise = quadratic.Moments.Traces[group];
            means[source] = (Moments.MeanSquares[group] + noise) / (quadratic.Moments.MeanSquares[group] + noise);
            informations[source] = Information(scaling, group) / quadratic.Information(scaling, group);
        }

        return new(
            means, informations, (Objective - quadratic.Objective) / expansion.RowCount, LogDeterminant - quadratic.LogDeterminant,
            Pearson / quadratic.Pearson is > 0 and < double.PositiveInfinity and var ratio ? ratio : 1);
    }

    /// <summary>It changes the moments in place.</summary>
    public CycleOutcome With(CycleCorrection correction, IExpansion expansion)
    {
        foreach (var (group, source) in expansion.Scaling.SourceGroups.Index().Where(group => group.Item < correction.MeanRatios.Length))
        {
            var information = Information(expansion.Scaling, group) * correction.InformationRatios[source];
            Moments.Traces[group] = expansion.Scaling.Groups.Size(group) / (Moments.Precisions[group] * (1 + information));
            Moments.MeanSquares[group] *= correction.MeanRatios[source];
        }

        return new(
            Moments, Objective + (correction.ObjectiveGap * expansion.RowCount), LogDeterminant + correction.LogDeterminantGap,
            Pearson * correction.PearsonRatio);
    }

    /// <summary>The rows' precision for a group over the prior's.</summary>
    private double Information(Scaling scaling, int group) =>
        Math.Max(LeastInformation, (scaling.Groups.Size(group) / (Moments.Precisions[group] * Moments.Traces[group])) - 1);
}
