using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Assessing;

/// <summary>One figure of an assessment.</summary>
/// <param name="Key">In the files.</param>
/// <param name="Title">In the table and the report.</param>
/// <param name="Figure">Its numbers.</param>
internal sealed record NamedFigure(string Key, string Title, Figure Figure);

/// <summary>All that the files, the table and the report tell of a finished <c>assess</c>.</summary>
internal sealed record AssessmentResults(
    Design Design, string Source, ObservedRows Observed, double Level, Performance Performance, IReadOnlyList<SurvivalPoint> Survival,
    IReadOnlyList<Diagnostic> Warnings, string Command)
{
    public Family Family => Observed.Rows.Family;

    public int Rows => Observed.TableRows.Length;

    public int RowsDropped => Observed.TableCount - Rows;

    public long? Events => Family.ReportedEvents(Observed.Rows.Outcomes);

    public int? Clusters => Observed.Rows.Clusters?.Distinct().Count();

    public string Percent => $"{100 * Level:0.######}%";

    public List<NamedFigure> Figures =>
    [
        new("error", Family.Words.Error, Performance.Error),
        .. Performance.Metrics.Select(entry => new NamedFigure(entry.Metric.Word(), entry.Metric.Title(), entry.Figure)),
        new("calibration_slope", "calibration slope", Performance.Slope),
        .. Performance.Intercept is { } level ? [new("calibration_intercept", "calibration intercept", level)] : Array.Empty<NamedFigure>(),
    ];

    /// <summary>Such as "686 rows (2 dropped), 299 events".</summary>
    public string Counts => Wording.Count(Rows, "row") + (RowsDropped > 0 ? $" ({RowsDropped:N0} dropped)" : "")
        + (Clusters is { } clusters ? $" in {Wording.Count(clusters, "cluster")}" : "")
        + (Events is { } events ? $", {Wording.Count(events, "event")}" : "");

    /// <summary>The survival of all rows at each time, below its headings.</summary>
    public string[][] SurvivalRows(Func<double, string> number) =>
    [
        ["time", "predicted survival", "observed", $"{Percent} lower", "upper"],
        .. Survival.Where(point => point.Group == 0)
            .Select(string[] (point) => [$"{point.Time:G6}", number(point.Predicted), .. Cells(point.Observed, number)]),
    ];

    public string[][] FigureRows(Func<double, string> number) =>
    [
        ["measure", "estimate", $"{Percent} lower", "upper"],
        .. Figures.Select(string[] (named) => [named.Title, .. Cells(named.Figure, number)]),
    ];

    private static IEnumerable<string> Cells(Figure figure, Func<double, string> number) =>
        ((double[])[figure.Value, figure.Lower, figure.Upper]).Select(value => double.IsFinite(value) ? number(value) : "NA");
}
