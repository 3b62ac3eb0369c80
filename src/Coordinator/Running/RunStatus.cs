using System.Diagnostics;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>The running totals behind the progress display and /metrics. One thread at a time writes them.</summary>
internal sealed class RunStatus
{
    private readonly long _start = Stopwatch.GetTimestamp();

    public double Seconds => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    public int Total { get; set; }

    public PartProgress[] Parts { get; set; } = [];

    public int Resumed { get; set; }

    public int Computed { get; set; }

    public int Retried { get; set; }

    public int Workers { get; set; }

    public int Slots { get; set; }

    public int LostWorkers { get; set; }

    /// <summary>Those that workers have opened.</summary>
    public int Sessions { get; set; }

    /// <summary>While the data is read, the total still grows.</summary>
    public bool IsReading { get; set; }

    /// <summary>Workers that knock now are given work.</summary>
    public bool IsReady { get; set; }

    public int Done => Resumed + Computed;

    public IEnumerable<Metric> Metrics =>
    [
        new("vgpencr_units", "Units in the job.", () => Total),
        new("vgpencr_units_resumed", "Units read from the journal.", () => Resumed),
        new("vgpencr_units_computed_total", "Units finished in this run.", () => Computed),
        new("vgpencr_units_retried_total", "Finished units that were started more than once.", () => Retried),
        new("vgpencr_workers", "Workers with slots, the embedded one included.", () => Workers),
        new("vgpencr_slots", "Slots of all workers.", () => Slots),
        new("vgpencr_workers_lost_total", "Workers that died, froze or were cut off.", () => LostWorkers),
    ];
}
