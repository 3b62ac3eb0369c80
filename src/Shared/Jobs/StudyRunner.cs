using System.Diagnostics;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of a <see cref="StudyJob"/>. Each stays on one core, so that the methods' times compare.</summary>
internal sealed class StudyRunner : IUnitRunner
{
    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var score = Contracts.Read<Replication>(order).Run(cancellation);
        return new UnitOutput(
            Contracts.Write(score), new PhaseSeconds(0, 0, score.Seconds, clock.Elapsed.TotalSeconds - score.Seconds));
    }
}
