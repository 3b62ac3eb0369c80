using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Analyses of the same rows, side by side. Their units take turns in the numbering, and workers see no difference.</summary>
/// <param name="parts">One for each method.</param>
/// <param name="options">By which the journal knows the job.</param>
/// <param name="bundle">Their datasets as <see cref="AnalysisRunner"/> takes them, unless all share one.</param>
internal sealed class ComparisonJob(
    IReadOnlyList<AnalysisJob> parts, IReadOnlyDictionary<string, string> options, ByteStore? bundle = null) : IJob
{
    /// <summary>Unit numbers of this many analyses still fit an integer.</summary>
    public const int MostParts = 100;

    public IReadOnlyList<AnalysisJob> Parts => parts;

    public JobKind Kind => JobKind.Analysis;

    public ByteStore Input => bundle ?? parts[0].Input;

    public IReadOnlyDictionary<string, string> Options => options;

    /// <summary>A slot keeps its buffers for each dataset.</summary>
    public long BytesPerSlot => parts.GroupBy(part => part.Input).Sum(same => same.Max(part => part.BytesPerSlot));

    public int TotalUnits { get; } = parts.Sum(part => part.TotalUnits);

    public IReadOnlyList<int> PartSizes => [.. parts.Select(part => part.TotalUnits)];

    public int PartOf(int unitId) => unitId % parts.Count;

    public IReadOnlyList<Unit> Start() => [.. parts.SelectMany((part, index) => Renumbered(FirstAhead(part.Start()), index))];

    public byte[] OrderFor(int unitId) => parts[PartOf(unitId)].OrderFor(unitId / parts.Count);

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result) =>
        [.. Renumbered(parts[PartOf(unitId)].Accept(unitId / parts.Count, result), PartOf(unitId))];

    /// <summary>For each analysis, once every result is in.</summary>
    public IReadOnlyList<FoldScores> Finish() => [.. parts.Select(part => part.Scores())];

    /// <summary>Each method is timed early, since the time left is unknown until all have been.</summary>
    private static IEnumerable<Unit> FirstAhead(IReadOnlyList<Unit> units) =>
        [units[0] with { Priority = double.MaxValue }, .. units.Skip(1)];

    private IEnumerable<Unit> Renumbered(IEnumerable<Unit> units, int part) =>
        units.Select(unit => unit with { Id = (unit.Id * parts.Count) + part });
}
