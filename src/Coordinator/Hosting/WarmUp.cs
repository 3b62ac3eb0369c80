using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Hosting;

/// <summary>Uses the cores that idle while the command line is parsed to load what a job's first unit would wait for.</summary>
internal static class WarmUp
{
    /// <summary>A failure here is left for the job to meet, and to report.</summary>
    public static void Start() =>
        _ = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void Run()
    {
        // MessagePack generates the code for each type at its first use.
        _ = Contracts.Read<WorkOrder>(Contracts.Write(new WorkOrder(UnitKind.Fit, default, new FitOptions(), null, [1])));
        _ = Contracts.Read<WorkResult>(Contracts.Write(new WorkResult { Path = new(0, [1], [[0]], 0, [new(0, 0, 0, new double[1])]) }));
        JournalFile.LoadLibrary();
    }
}
