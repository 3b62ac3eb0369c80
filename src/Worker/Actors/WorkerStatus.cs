using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Worker.Actors;

/// <summary>What a worker process knows of itself across sessions. Any thread may use it.</summary>
internal sealed class WorkerStatus
{
    private long _silentTicks;
    private long _units;
    private long _inputBytes;
    private volatile int _slots;
    private string? _lastFault;

    /// <summary>The slots that take orders now: none between sessions.</summary>
    public int Slots { get => _slots; set => _slots = value; }

    public long Units => Volatile.Read(ref _units);

    /// <summary>The time spent waiting since the coordinator was last heard. Time spent frozen does not count.</summary>
    public TimeSpan Silence => TimeSpan.FromTicks(Volatile.Read(ref _silentTicks));

    public bool HasWarnedOfSilence { get; set; }

    public IEnumerable<Metric> Metrics =>
    [
        new("vgpencr_worker_slots", "Slots that take orders.", () => Slots),
        new("vgpencr_worker_units_total", "Units computed.", () => Units),
        new("vgpencr_worker_input_bytes_total", "Bytes of data received.", () => Volatile.Read(ref _inputBytes)),
    ];

    /// <summary>Why this worker last failed a unit by a fault of its own.</summary>
    public string? LastFault => Volatile.Read(ref _lastFault);

    public bool IsNewFault(string cause) => Interlocked.Exchange(ref _lastFault, cause) != cause;

    public void HeardCoordinator()
    {
        Volatile.Write(ref _silentTicks, 0);
        HasWarnedOfSilence = false;
    }

    public void CountSilence(TimeSpan waited) => Interlocked.Add(ref _silentTicks, waited.Ticks);

    public void Count(IWireMessage message)
    {
        switch (message)
        {
            case UnitDone: Interlocked.Increment(ref _units); break;
            case InputChunk chunk: Interlocked.Add(ref _inputBytes, chunk.Bytes.Length); break;
        }
    }
}
