using VgpencrCluster.Core;
using VgpencrCluster.Core.Families;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>What each family's numbers are called, in files, tables and pages.</summary>
internal static class FamilyWording
{
    public static string ErrorName(this ResponseFamily family) =>
        family == ResponseFamily.Gaussian ? "mean squared error" : "deviance per row";

    /// <summary>The scale on which the terms add up.</summary>
    public static string LinkName(this ResponseFamily family) => family switch
    {
        ResponseFamily.Binomial => "log odds",
        ResponseFamily.Poisson => "log mean",
        ResponseFamily.Cox => "log hazard",
        _ => "response",
    };

    /// <summary>Of a coefficient's exponential; null where that means nothing.</summary>
    public static string? RatioName(this ResponseFamily family) => family switch
    {
        ResponseFamily.Binomial => "odds ratio",
        ResponseFamily.Poisson => "rate ratio",
        ResponseFamily.Cox => "hazard ratio",
        _ => null,
    };

    /// <summary>Its key and its column.</summary>
    public static string Word(this Metric metric) => metric.ToString().ToLowerInvariant();

    public static string Title(this Metric metric) => metric switch
    {
        Metric.Auc => "AUC",
        Metric.Brier => "Brier score",
        _ => "Harrell's C",
    };

    public static string Word(this Ties ties) => ties.ToString().ToLowerInvariant();

    public static string Word(this PriorKind prior) => prior.ToString().ToLowerInvariant();
}
