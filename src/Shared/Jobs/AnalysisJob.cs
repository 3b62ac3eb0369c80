using VgpencrCluster.Core;
using VgpencrCluster.Core.Planning;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>An analysis, as the cluster sees it.</summary>
internal sealed class AnalysisJob(AnalysisSetup setup, IReadOnlyDictionary<string, string> options) : IJob
{
    private readonly AnalysisPlan _plan = setup.Plan();

    public AnalysisSetup Setup => setup;

    public JobKind Kind => JobKind.Analysis;

    public ByteStore Input => setup.Dataset.Store;

    public IReadOnlyDictionary<string, string> Options => options;

    public long BytesPerSlot => setup.BytesPerSlot;

    public int TotalUnits => _plan.TotalUnits;

    public IReadOnlyList<Unit> Start() => [.. _plan.Start().Select(ToUnit)];

    public byte[] OrderFor(int unitId) => Contracts.Write(_plan.OrderFor(unitId));

    /// <summary>A journal is replayed before any unit runs, so one that lacks what the results need costs no time.</summary>
    public IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        var read = Contracts.Read<WorkResult>(result);
        if (setup.Options.PredictsEveryRow && read.Path is { Models: null } && _plan.OrderFor(unitId).KeepsModels)
        {
            throw new InputException(
                "--save-predictions needs the folds' models, and the release that began the run in --out did not keep them. "
                + "Give --overwrite to compute them afresh, or leave it out.");
        }

        return [.. _plan.Accept(unitId, read).Select(ToUnit)];
    }

    /// <summary>The outcome, once every result is in.</summary>
    public Analysis Finish() => setup.Checked(_plan.Finish());

    /// <summary>Likewise, for an analysis that only scores its method.</summary>
    public FoldScores Scores() => _plan.Scores();

    private static Unit ToUnit(ReadyUnit unit) => new(
        unit.Number,
        new UnitLabel(unit.Kind.ToString().ToLowerInvariant(), unit.Split.Repeat, unit.Split.Fold, unit.Split.InnerFold, unit.Segment),
        unit.Priority);
}
