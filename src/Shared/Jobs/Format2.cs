using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// A journal of format 2 is laid out as today's. But its releases misjudged weights that depend on the outcome, short exposures and few
/// clusters, so the units of a job that has those are not taken over.
/// </summary>
internal static class Format2
{
    /// <summary>Folds differ a little from all rows, so weights near the point where they grow count too.</summary>
    private const double SafeDesignEffect = 1.05;

    public static bool IsOutdated(IJob job) => job switch
    {
        AnalysisJob analysis => HasOtherFits(analysis.Setup),
        ComparisonJob comparison => comparison.Parts.Any(IsOutdated),
        InferenceJob inference => UsesSandwich(inference.Setup),
        _ => false,
    };

    private static bool HasOtherFits(AnalysisSetup setup)
    {
        var family = setup.Options.Fit.Family;
        if (family.FitsFromMoments)
        {
            return false;
        }

        var all = setup.Dataset.Header.Outcomes!;
        var likelihood = family.Likelihood(all.Take(family.Order(all, [.. Enumerable.Range(0, all.Count)])));
        return likelihood is PoissonLikelihood { HasShortExposures: true }
            || (!all.HasEqualWeights && likelihood.NullDesignEffect() < SafeDesignEffect);
    }

    private static bool UsesSandwich(AnalysisSetup setup) => setup.Options.Fit.Family.Shape == ResponseShape.Number
        || setup.Dataset.Items.Kind == FoldKind.Grouped || !setup.Dataset.Header.Outcomes!.HasEqualWeights;
}
