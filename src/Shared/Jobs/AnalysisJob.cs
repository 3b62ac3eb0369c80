using VgpencrCluster.Core.Planning;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>An analysis, as the cluster sees it.</summary>
internal sealed class AnalysisJob(AnalysisSetup setup, IReadOnlyDictionary<string, string> options) : IJob
{
    private readonly AnalysisPlan _plan = setup.Plan();

    public JobKind Kind => JobKind.Analysis;

    public ByteStore Input => setup.Dataset.Store;

    public IReadOnlyDictionary<string, string> Options => options;

    public long BytesPerSlot => setup.BytesPerSlot;

    public int TotalUnits => _plan.TotalUnits;

    public IReadOnlyList<Unit> Start() => [.. _plan.Start().Select(ToUnit)];

    public byte[] OrderFor(int unitId) => Contracts.Write(_plan.OrderFor(unitId));

    public IReadOnlyList<Unit> Accept(int unitId, byte[] result) =>
        [.. _plan.Accept(unitId, Contracts.Read<WorkResult>(result)).Select(ToUnit)];

    /// <summary>The outcome, once every result is in.</summary>
    public Analysis Finish() => setup.Checked(_plan.Finish());

    /// <summary>Likewise, for an analysis that only scores its method.</summary>
    public FoldScores Scores() => _plan.Scores();

    private static Unit ToUnit(ReadyUnit unit) => new(
        unit.Number,
        new UnitLabel(unit.Kind.ToString().ToLowerInvariant(), unit.Split.Repeat, unit.Split.Fold, unit.Split.InnerFold, unit.Segment),
        unit.Priority);
}
