using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>Says what marking missing values does to tests and intervals.</summary>
internal static class IncompleteAdjustment
{
    public static IEnumerable<Diagnostic> Warnings(Design design)
    {
        if (design.DescribeGaps() is { } gaps)
        {
            yield return new(Code.IncompleteAdjustment,
                $"Bias remains in any effect that is adjusted for an incomplete confounder, as nothing is adjusted in the rows that lack "
                + $"it. Missing values: {gaps}. The intervals and p-values do not allow for that. Before you report such an effect, "
                + $"compare it with the complete rows' ({UserOption.Missing:drop}), or use multiple imputation. A group's test covers "
                + $"its absence too. Where variables are always missing together, the effect of their absence has no interval.");
        }
    }
}
