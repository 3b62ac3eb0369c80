using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>How a job was computed. None of it bears on the results.</summary>
/// <param name="Seconds">From the runner's start to the last result.</param>
/// <param name="Workers">Those that had slots in this run, in the order they came.</param>
/// <param name="Units">In the order of their ids.</param>
internal sealed record RunRecord(double Seconds, IReadOnlyList<WorkerRecord> Workers, IReadOnlyList<UnitRecord> Units)
{
    public int Total => Units.Count;

    public int Computed => Total - Resumed;

    public int Resumed => Units.Count(unit => unit.Resumed);

    /// <summary>The units that this run started more than once.</summary>
    public int Retried => Units.Count(unit => !unit.Resumed && unit.Attempts > 1);
}

/// <param name="Address">HOST:PORT, or "embedded" for the coordinator's own slots.</param>
/// <param name="Slots">How many units it ran at once.</param>
/// <param name="Units">Its results that counted.</param>
/// <param name="BusySeconds">The time spent on those, summed over its slots.</param>
/// <param name="BytesSent">The input and the orders that the coordinator sent to it.</param>
internal sealed record WorkerRecord(string Address, int Slots, int Units, double BusySeconds, long BytesSent);

/// <summary>Slots count from 1. Times are seconds from the runner's start, and 0 for a resumed unit.</summary>
internal sealed record UnitRecord(
    int Id, UnitLabel Label, string Worker, int Slot, int Attempts, bool Resumed, double StartedAt, double FinishedAt,
    PhaseSeconds Seconds);
