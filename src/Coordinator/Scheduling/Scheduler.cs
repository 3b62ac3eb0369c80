using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Scheduling;

/// <summary>A slot of one session of a worker.</summary>
internal readonly record struct SlotId(int Worker, int Index);

/// <summary>What the scheduler asks of the cluster.</summary>
internal interface ISlotOrders
{
    void Run(SlotId slot, int unitId);

    void Cancel(SlotId slot, int unitId);
}

/// <summary>
/// Decides which slot runs which unit. A slot gets a unit only when it has answered another, so a faster one takes
/// more. While work is plentiful it holds one in reserve, which hides the round trip. Times are in seconds.
/// </summary>
internal sealed class Scheduler(ISlotOrders orders)
{
    // A unit straggles after this many times the mean of its kind, and never sooner than the least time.
    private const double StragglerFactor = 2;
    private const double LeastStragglerSeconds = 1;

    private readonly PriorityQueue<OpenUnit, (double, int)> _ready = new();
    private readonly Dictionary<int, OpenUnit> _open = [];
    private readonly Dictionary<string, (double Seconds, int Count)> _finishedByKind = [];
    private readonly SlotPool _slots = new();

    public int SlotCount => _slots.Count;

    public void Add(IEnumerable<Unit> units)
    {
        foreach (var unit in units)
        {
            var open = new OpenUnit(unit);
            _open.Add(unit.Id, open);
            Requeue(open);
        }
    }

    public void AddSlot(SlotId id) => _slots.Add(id);

    /// <summary>Returns the unit if this is its first result, and null for a late duplicate.</summary>
    public OpenUnit? Finish(SlotId id, int unitId, double busySeconds, double now)
    {
        if (_slots.Release(id, unitId, now) is not { } held || !_open.Remove(unitId))
        {
            return null;
        }

        foreach (var copy in held.Unit.Copies.ToList())
        {
            Cancel(copy);
        }

        var (seconds, count) = _finishedByKind.GetValueOrDefault(held.Unit.Label.Kind);
        _finishedByKind[held.Unit.Label.Kind] = (seconds + busySeconds, count + 1);
        return held.Unit;
    }

    /// <summary>Returns the unit, with the failure counted, or null where the failure no longer matters.</summary>
    public OpenUnit? Fail(SlotId id, int unitId, double now)
    {
        if (_slots.Release(id, unitId, now) is not { IsCancelled: false, Unit: var unit })
        {
            return null;
        }

        unit.Failures++;
        TakeBack(unit, wasStarted: true);
        return unit;
    }

    /// <summary>The slot answered without running the unit to its end.</summary>
    public void Drop(SlotId id, int unitId, double now)
    {
        if (_slots.Release(id, unitId, now) is { IsCancelled: false } held)
        {
            TakeBack(held.Unit, wasStarted: false);
        }
    }

    /// <summary>Takes back all that a lost worker held. That is no failure of the units: machines come and go.</summary>
    public void RemoveWorker(int worker)
    {
        foreach (var slot in _slots.RemoveAll(worker))
        {
            foreach (var held in slot.Held.Where(held => !held.IsCancelled))
            {
                held.Unit.Copies.Remove(held);
                TakeBack(held.Unit, wasStarted: held == slot.Held[0]);
            }
        }
    }

    /// <summary>Lets a worker finish what it has started, and gives it nothing more.</summary>
    public void Drain(int worker)
    {
        foreach (var slot in _slots.Of(worker))
        {
            slot.IsDraining = true;
            RecallReserve(slot);
            _slots.Refile(slot);
        }
    }

    public bool IsIdle(int worker) => _slots.Of(worker).All(slot => slot.Held.Count == 0);

    /// <summary>Hands out what can be handed out. Its cost grows with the orders given, not with the job.</summary>
    public void Dispatch(double now)
    {
        while (_slots.Idle.First is { Value: var idle })
        {
            if (TakeReady() is { } unit)
            {
                Assign(idle, unit, now);
            }
            else if (_slots.WithReserve.First is { Value: var busy })
            {
                RecallReserve(busy);
            }
            else
            {
                return;
            }
        }

        // Near the end, a unit in reserve would mostly be recalled for another slot.
        while (_ready.Count >= _slots.Count && _slots.WithoutReserve.First is { Value: var slot } && TakeReady() is { } unit)
        {
            Assign(slot, unit, now);
        }
    }

    /// <summary>Gives idle slots a second copy of the units that take too long on other workers, the oldest first.</summary>
    public void DuplicateStragglers(double now)
    {
        if (_slots.Idle.Count == 0 || _ready.Count > 0)
        {
            return;
        }

        foreach (var held in _slots.Running.Where(held => IsStraggling(held, now)).OrderBy(held => held.Since).ToList())
        {
            if (_slots.Idle.FirstOrDefault(slot => slot.Id.Worker != held.Slot.Id.Worker) is { } idle)
            {
                held.Unit.Attempts++;
                Assign(idle, held.Unit, now);
            }
        }
    }

    private bool IsStraggling(Assignment held, double now)
    {
        if (held.IsCancelled || held.Unit.Copies.Count > 1 || _finishedByKind.Count == 0)
        {
            return false;
        }

        var usualSeconds = _finishedByKind.TryGetValue(held.Unit.Label.Kind, out var kind)
            ? kind.Seconds / kind.Count
            : _finishedByKind.Values.Max(other => other.Seconds / other.Count);
        return now - held.Since > Math.Max(LeastStragglerSeconds, StragglerFactor * usualSeconds);
    }

    private OpenUnit? TakeReady()
    {
        // A recalled unit may have finished before the recall arrived.
        while (_ready.TryDequeue(out var unit, out _))
        {
            if (_open.ContainsKey(unit.Id))
            {
                return unit;
            }
        }

        return null;
    }

    private void Assign(Slot slot, OpenUnit unit, double now)
    {
        _slots.Hold(slot, unit, now);
        orders.Run(slot.Id, unit.Id);
    }

    private void RecallReserve(Slot slot)
    {
        if (slot.Held is [_, { IsCancelled: false } reserve])
        {
            Cancel(reserve);
            TakeBack(reserve.Unit, wasStarted: false);
        }
    }

    private void Cancel(Assignment held)
    {
        held.IsCancelled = true;
        held.Unit.Copies.Remove(held);
        _slots.Refile(held.Slot);
        orders.Cancel(held.Slot.Id, held.Unit.Id);
    }

    private void TakeBack(OpenUnit unit, bool wasStarted)
    {
        if (unit.Copies.Count == 0)
        {
            unit.Attempts += wasStarted ? 1 : 0;
            Requeue(unit);
        }
    }

    private void Requeue(OpenUnit unit) => _ready.Enqueue(unit, (-unit.Priority, unit.Id));
}
