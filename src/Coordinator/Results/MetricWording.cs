using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>What each metric is called, in files, tables and pages.</summary>
internal static class MetricWording
{
    /// <summary>Its key and its column.</summary>
    public static string Word(this Metric metric) => metric.InLowerCase();

    public static string Title(this Metric metric) => metric switch
    {
        Metric.Auc => "AUC",
        Metric.Brier => "Brier score",
        Metric.Concordance => "Harrell's C",
        _ => throw new ArgumentOutOfRangeException(nameof(metric)),
    };
}
