using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Inference;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>All that the files, the table and the report tell of a finished <c>infer</c>.</summary>
internal sealed record InferenceResults(
    Design Design, string Source, int RowsDropped, Findings Findings, DesignIntervals Intervals, RunRecord Run,
    IReadOnlyList<Diagnostic> Warnings)
{
    public required double Seconds { get; init; }

    /// <summary>A command line that gives the same results.</summary>
    public required string Command { get; init; }

    public ResponseFamily Family => Findings.Options.Fit.Family;

    public FoldOptions Splits => Findings.Options.Validation!;

    /// <summary>Null where every row stands alone.</summary>
    public int? Clusters => Findings.Data.Items is { Kind: FoldKind.Grouped } items ? items.IndependentItems : null;

    /// <summary>The groups that are not kept, the surest first.</summary>
    public IEnumerable<int> Ranked =>
        Design.Layout.Droppable.OrderBy(group => Findings.PValues[group]).ThenByDescending(group => Findings.Frequencies[group]);

    public IEnumerable<int> Kept => Enumerable.Range(0, Design.Groups.Count).Where(Design.Layout.IsKept);

    public string Percent => $"{100 * Findings.Level:0.######}%";

    public string Threshold => $"{1 - Findings.Level:0.########}";

    public static string PValue(double p) => p >= 1 ? "1" : p < 1e-16 ? "<1e-16" : Format.Number(p, 2);

    /// <summary>As an odds, rate or hazard ratio where the family has a link.</summary>
    public Interval Shown(Interval interval) => Family == ResponseFamily.Gaussian
        ? interval
        : new(Math.Exp(interval.Estimate), Math.Exp(interval.Lower), Math.Exp(interval.Upper));

    /// <summary>The coefficients that mean something alone, as those of a curve's basis do not: the kept ones first.</summary>
    public List<(int Group, string Column, Interval Interval)> Readable() =>
    [
        .. Intervals.Columns.Where(entry => !double.IsNaN(entry.Interval.Estimate) && !HasCurve(entry.Group))
            .OrderByDescending(entry => Design.Layout.IsKept(entry.Group)).ThenBy(entry => Findings.PValues[entry.Group]),
    ];

    private bool HasCurve(int group) => Design.Groups[group].Terms is [var only] && only.Any(feature => Design.Features[feature].IsCurved);
}
