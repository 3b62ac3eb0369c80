using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>A plan on one dataset, as the cluster sees it: its orders and results are bytes.</summary>
internal abstract class PlannedJob<TOrder, TResult>(
    IPlan<TOrder, TResult> plan, AnalysisSetup setup, IReadOnlyDictionary<string, string> options) : IJob
{
    public AnalysisSetup Setup => setup;

    public abstract JobKind Kind { get; }

    public virtual ByteStore Input => setup.Dataset.Store;

    public virtual string? DataHash => null;

    public IReadOnlyDictionary<string, string> Options => options;

    public virtual long BytesPerSlot => setup.BytesPerSlot;

    public virtual int TotalUnits => plan.TotalUnits;

    public virtual int ClosingUnits => plan.ClosingUnits;

    public IReadOnlyList<Unit> Start() => [.. plan.Start().Select(ToUnit)];

    public virtual byte[] OrderFor(int unitId) => Contracts.Write(plan.OrderFor(unitId));

    public virtual bool Serves(int unitId, byte[] stored) => true;

    public virtual bool IsJournalled(int unitId) => true;

    public virtual IReadOnlyList<Unit> Accept(int unitId, byte[] result) =>
        [.. plan.Accept(unitId, Read(unitId, result)).Select(ToUnit)];

    protected virtual TResult Read(int unitId, byte[] result) => Contracts.Read<TResult>(result);

    private static Unit ToUnit(ReadyUnit unit) => new(
        unit.Number,
        new(unit.Kind.InLowerCase(), unit.Split.Repeat, unit.Split.Fold, unit.Split.InnerFold, unit.Segment) { Batch = unit.Block },
        unit.Priority);
}
