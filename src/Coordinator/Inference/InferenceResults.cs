using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>All that the files, the table and the report tell of a finished <c>infer</c>. Its design is treatment-coded.</summary>
internal sealed record InferenceResults(
    Design Design, string Source, int RowsDropped, Findings Findings, DesignIntervals Intervals, RunRecord Run,
    IReadOnlyList<Diagnostic> Warnings)
{
    public required SetFindings Sets { get; init; }

    public required double Seconds { get; init; }

    /// <summary>A command line that gives the same results.</summary>
    public required string Command { get; init; }

    public Family Family => Findings.Options.Fit.Family;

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
    public Interval Shown(Interval interval) => Family.Words.Ratio is null
        ? interval
        : new(Math.Exp(interval.Estimate), Math.Exp(interval.Lower), Math.Exp(interval.Upper));

    /// <summary>A kept group's own p-value, which agrees with its interval, and any other's family-wise one.</summary>
    public double ShownPValue(int group) => Findings.OwnPValues.GetValueOrDefault(group, Findings.PValues[group]);

    /// <summary>The kept or the significant groups' coefficients that mean something alone, as those of a curve's basis do not.</summary>
    public List<ColumnInterval> Readable(bool ofKept) =>
    [
        .. Intervals.Columns.Where(entry => Design.Layout.IsKept(entry.Group) == ofKept)
            .Where(entry => !double.IsNaN(entry.Interval.Estimate) && !HasCurve(entry.Group))
            .OrderBy(entry => ofKept ? 0 : Findings.PValues[entry.Group]),
    ];

    /// <summary>Says which fit the kept or the significant groups' intervals come from, as the two differ.</summary>
    public string FitOf(bool ofKept)
    {
        var members = Findings.Fits.First(fit => Design.Layout.IsKept(fit.Key) == ofKept).Value.Members;
        var count = members.Count == Design.Groups.Count ? "all" : $"{members.Count:N0} of the";
        return $"{(ofKept ? "Kept terms" : "Significant groups")}, from a fit of "
            + (Design.Groups.Count == 1 ? "the one group" : $"{count} {Design.Groups.Count:N0} groups");
    }

    public bool HasCurve(int group) =>
        Design.WrittenTerms(group) is [var only] && only.Any(feature => Design.Features[feature].IsCurved);
}
