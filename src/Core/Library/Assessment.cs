using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core;

/// <summary>How well a model does on new rows. What those rows cannot tell is NaN.</summary>
public sealed class Assessment
{
    private readonly Performance _performance;

    internal Assessment(Performance performance, IEnumerable<SurvivalPoint> points, IEnumerable<Diagnostic> warnings)
    {
        (_performance, Warnings) = (performance, [.. warnings.Select(LibraryWording.Of)]);
        Survival = [.. points.Select(point => (point.Time, point.Group, point.Predicted, point.Observed.Interval))];
    }

    /// <summary>The mean squared error, or with a link the deviance per row.</summary>
    public Interval Error => _performance.Error.Interval;

    /// <summary>The error of a model without columns that is fitted to the new rows.</summary>
    public double NullError => _performance.NullError;

    /// <summary>The area under the ROC curve, for a binary response.</summary>
    public Interval? Auc => Of(Metric.Auc);

    /// <summary>The Brier score, for a binary response.</summary>
    public Interval? Brier => Of(Metric.Brier);

    /// <summary>Harrell's C, for survival times.</summary>
    public Interval? Concordance => Of(Metric.Concordance);

    /// <summary>The coefficient of the linear predictor in the new rows. Below 1, the predictions are too extreme.</summary>
    public Interval CalibrationSlope => _performance.Slope.Interval;

    /// <summary>What the linear predictor lacks at a slope of 1. For Cox, the logarithm of observed over expected events.</summary>
    public Interval CalibrationIntercept => _performance.Intercept?.Interval ?? new(double.NaN, double.NaN, double.NaN);

    /// <summary>
    /// At each of <see cref="AssessmentOptions.Times"/>, the mean predicted survival and the Kaplan-Meier estimate: of all rows as group
    /// 0, and then of groups from the lowest predicted risk up.
    /// </summary>
    public IReadOnlyList<(double Time, int Group, double Predicted, Interval Observed)> Survival { get; }

    /// <inheritdoc cref="FitResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }

    private Interval? Of(Metric metric) =>
        _performance.Metrics.Where(entry => entry.Metric == metric).Select(entry => (Interval?)entry.Figure.Interval).FirstOrDefault();
}
