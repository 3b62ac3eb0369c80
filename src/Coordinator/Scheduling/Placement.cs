namespace VgpencrCluster.Coordinator.Scheduling;

/// <summary>The ready units that not every worker may take, and the homes of those that stay together. Such units are few.</summary>
internal sealed class Placement(SlotPool slots)
{
    private readonly SortedDictionary<(double, int), OpenUnit> _waiting = [];
    private readonly Dictionary<int, int> _homes = [];

    public bool IsEmpty => _waiting.Count == 0;

    public void Add(OpenUnit unit) => _waiting[(-unit.Priority, unit.Id)] = unit;

    public void Remove(OpenUnit unit) => _waiting.Remove((-unit.Priority, unit.Id));

    /// <summary>The first unit that the worker may run. It takes the unit's home along.</summary>
    public OpenUnit? TakeFor(int worker)
    {
        if (IsEmpty || _waiting.Values.FirstOrDefault(unit => MayRun(worker, unit) && IsAtHome(worker, unit)) is not { } taken)
        {
            return null;
        }

        Remove(taken);
        Settle(taken, worker);
        return taken;
    }

    public void Settle(OpenUnit unit, int worker)
    {
        if (unit.Home is { } home)
        {
            _homes[home] = worker;
        }
    }

    public bool MayRun(int worker, OpenUnit unit) =>
        !unit.Barred.Contains(worker) && (unit.FailedOn != worker || !slots.OpenWorkers.Except(unit.Barred).Any(other => other != worker));

    private bool IsAtHome(int worker, OpenUnit unit) =>
        unit.Home is not { } home || !_homes.TryGetValue(home, out var host) || host == worker || !slots.IsOpen(host)
        || !MayRun(host, unit);
}
