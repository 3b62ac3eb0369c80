using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>Where and how a job runs. The defaults run it in this process alone.</summary>
internal sealed record RunOptions
{
    public const int DefaultWorkerTimeoutSeconds = 600;

    /// <summary>The embedded worker's slots. Null for as many as the cores and the memory allow.</summary>
    public int? Slots { get; init; }

    public bool HasEmbeddedWorker => Slots != 0;

    /// <summary>Where workers join. Without it, none is admitted.</summary>
    public NodeAddress? Listen { get; init; }

    /// <summary>Whether workers can read the data's parts.</summary>
    public bool SharesData { get; init; }

    /// <summary>No unit starts until this many worker processes are ready.</summary>
    public int MinWorkers { get; init; }

    /// <summary>Workers beyond this number stand by.</summary>
    public int? MostWorkers { get; init; }

    /// <summary>All worker processes stand by.</summary>
    public bool IsAlone { get; init; }

    /// <summary>Another job follows at the same address, so the workers are not dismissed when this one is done.</summary>
    public bool KeepsWorkers { get; init; }

    public TimeSpan WorkerTimeout { get; init; } = TimeSpan.FromSeconds(DefaultWorkerTimeoutSeconds);

    public NodeOptions Node { get; init; } = new();

    public Advice Advice { get; init; } = Advice.Resume;
}
