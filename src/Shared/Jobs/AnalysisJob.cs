using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Cross-validation, or a fit on all rows.</summary>
internal class AnalysisJob : PlannedJob<WorkOrder, WorkResult>
{
    private readonly AnalysisPlan _plan;

    public AnalysisJob(AnalysisSetup setup, IReadOnlyDictionary<string, string> options)
        : this(setup.Plan(), setup, options)
    {
    }

    private AnalysisJob(AnalysisPlan plan, AnalysisSetup setup, IReadOnlyDictionary<string, string> options)
        : base(plan, setup, options) => _plan = plan;

    public override JobKind Kind => JobKind.Analysis;

    /// <summary>The place of its dataset in a comparison's input.</summary>
    public int Dataset { get; init; }

    public override byte[] OrderFor(int unitId) => Contracts.Write(_plan.OrderFor(unitId) with { Dataset = Dataset });

    /// <summary>A failed check turns minutes into hours, which the user should not learn only from the warning at the end.</summary>
    public override IReadOnlyList<Unit> Accept(int unitId, byte[] result)
    {
        var (wasRefitted, ready) = (_plan.IsRefitted, base.Accept(unitId, result));
        if (_plan.IsRefitted && !wasRefitted)
        {
            Logs.Coded("refitting").Information("The blocks failed their check, so all folds are fitted from rows, which is far slower.");
        }

        return ready;
    }

    /// <summary>The outcome, once every result is in.</summary>
    public virtual Analysis Finish() => Setup.Finish(_plan);

    /// <summary>The outcome of an analysis that only scores its method.</summary>
    public FoldScores Scores() => _plan.Scores();

    /// <summary>A journal is replayed before any unit runs, so one that lacks what the results need costs no time.</summary>
    protected override WorkResult Read(int unitId, byte[] result)
    {
        var read = Contracts.Read<WorkResult>(result);
        if (Setup.Options.PredictsEveryRow && read.Path is { Models: null } && _plan.OrderFor(unitId).KeepsModels)
        {
            throw new InputException(
                $"{new Flag("save-predictions")} needs the folds' models, and the release that began the run in {Flag.Out} did not "
                + $"keep them. Give {Flag.Overwrite} to compute them afresh, or leave it out.");
        }

        return read;
    }
}
