namespace VgpencrCluster.Coordinator.Running;

/// <summary>One part of a job: its units, those that are done, and the seconds that they took.</summary>
internal sealed record PartProgress(int Units, int Done = 0, double Seconds = 0)
{
    /// <summary>Above 0 even for units that report no time, which then count alike.</summary>
    public double SecondsPerUnit => Math.Max(Seconds / Done, 1e-9);
}

/// <summary>
/// Foretells a run's end from its recent rate, because workers come and go. A unit weighs what those of its part have
/// taken, as one method may be a thousand times as slow as another.
/// </summary>
internal sealed class TimeLeft
{
    private const double ShortestWindowSeconds = 60;
    private const int SlowestUnitsPerWindow = 5;
    private const int FewestSteps = 10;

    private readonly Queue<(double Seconds, PartProgress[] Parts)> _recent = new();

    /// <summary>For a pause without workers, which says nothing of the rate.</summary>
    public void Forget() => _recent.Clear();

    /// <summary>Seconds, or null until there is a rate and each part has a finished unit. It keeps the array.</summary>
    public double? Estimate(double now, PartProgress[] parts)
    {
        if (_recent.Count == 0 || !_recent.Last().Parts.SequenceEqual(parts))
        {
            _recent.Enqueue((now, parts));
        }

        // A unit counts only when it ends, so a window shorter than a few of them would see all of its work or none.
        var slowest = parts.Max(part => part.Done == 0 ? 0 : part.SecondsPerUnit);
        var window = Math.Max(ShortestWindowSeconds, SlowestUnitsPerWindow * slowest);
        while (_recent.Count > FewestSteps && now - _recent.Peek().Seconds > window)
        {
            _recent.Dequeue();
        }

        var (since, then) = _recent.Peek();
        if (_recent.Count == 1 || parts.Any(part => part.Done == 0))
        {
            return null;
        }

        var workDone = parts.Zip(then, (part, before) => (part.Done - before.Done) * part.SecondsPerUnit).Sum();
        return parts.Sum(part => (part.Units - part.Done) * part.SecondsPerUnit) * (now - since) / workDone;
    }
}
