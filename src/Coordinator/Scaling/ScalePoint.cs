using VgpencrCluster.Coordinator.Running;

namespace VgpencrCluster.Coordinator.Scaling;

/// <summary>One job on one number of workers.</summary>
/// <param name="Workers">Those that took part.</param>
/// <param name="Slots">Of them all.</param>
/// <param name="Units">Work units.</param>
/// <param name="Fits">Training sets that were fitted, or timed waits.</param>
/// <param name="Seconds">From the start of the first unit to the last result.</param>
/// <param name="IdleShare">Of the slots' time in between.</param>
/// <param name="BytesSent">The data and the orders.</param>
/// <param name="CoordinatorCpuSeconds">Of all its threads, from the job's start to its end.</param>
/// <param name="CoordinatorMegabytes">The peak of its resident memory so far.</param>
internal sealed record ScalePoint(
    int Workers, int Slots, int Units, int Fits, double Seconds, double IdleShare, long BytesSent,
    double CoordinatorCpuSeconds, double CoordinatorMegabytes)
{
    public double FitsPerSecond => Fits / Seconds;

    public static ScalePoint Of(RunRecord run, double coordinatorCpuSeconds, double coordinatorMegabytes)
    {
        var seconds = run.Units.Max(unit => unit.FinishedAt) - run.Units.Min(unit => unit.StartedAt);
        var slots = run.Workers.Sum(worker => worker.Slots);
        var fits = run.Units.Count(unit => unit.Label.Kind is "posterior" or "fit" or "full" or "wait");
        var idleShare = Math.Max(0, 1 - (run.Workers.Sum(worker => worker.BusySeconds) / (slots * seconds)));
        return new ScalePoint(
            run.Workers.Count, slots, run.Total, fits, seconds, idleShare, run.Workers.Sum(worker => worker.BytesSent),
            coordinatorCpuSeconds, coordinatorMegabytes);
    }
}

/// <summary>Strong scaling keeps the job as it is; weak scaling grows its repeats with the workers.</summary>
internal sealed record ScaleSeries(string Name, IReadOnlyList<ScalePoint> Points)
{
    /// <summary>Throughput, as a multiple of that on the fewest workers.</summary>
    public double SpeedUp(ScalePoint point) => point.FitsPerSecond / Points[0].FitsPerSecond;

    public double IdealSpeedUp(ScalePoint point) => (double)point.Slots / Points[0].Slots;

    public double Efficiency(ScalePoint point) => SpeedUp(point) / IdealSpeedUp(point);
}
