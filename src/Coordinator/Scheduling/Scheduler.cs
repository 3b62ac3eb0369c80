using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Scheduling;

/// <summary>A slot of one session of a worker.</summary>
internal readonly record struct SlotId(int Worker, int Index);

/// <summary>What a failure is put down to.</summary>
internal enum Blame
{
    /// <summary>The failure counts, and the unit is tried on another worker if there is one.</summary>
    Unit,

    /// <summary>That worker does not get the unit again.</summary>
    Worker,

    /// <summary>Neither, as when the worker ran too much at once.</summary>
    Circumstance,
}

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
internal sealed class Scheduler
{
    // A unit straggles after this many times the mean of its kind, and never sooner than the least time.
    private const double StragglerFactor = 2;
    private const double LeastStragglerSeconds = 1;

    private readonly PriorityQueue<OpenUnit, (double, int)> _ready = new();
    private readonly Dictionary<int, OpenUnit> _open = [];
    private readonly Dictionary<string, (double Seconds, int Count)> _finishedByKind = [];
    private readonly SlotPool _slots = new();
    private readonly Placement _placement;
    private readonly ISlotOrders _orders;

    public Scheduler(ISlotOrders orders) => (_orders, _placement) = (orders, new Placement(_slots));

    /// <summary>False after a dispatch only if no worker that is here can run any unit that is left.</summary>
    public bool HasWorkInHand => _slots.Running.Any();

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

        _placement.Remove(held.Unit);
        _placement.Settle(held.Unit, id.Worker);
        foreach (var copy in held.Unit.Copies.ToList())
        {
            Cancel(copy);
        }

        var (seconds, count) = _finishedByKind.GetValueOrDefault(held.Unit.Label.Kind);
        _finishedByKind[held.Unit.Label.Kind] = (seconds + busySeconds, count + 1);
        return held.Unit;
    }

    /// <summary>Returns the unit, or null where the failure no longer matters.</summary>
    public OpenUnit? Fail(SlotId id, int unitId, double now, Blame blame = Blame.Unit)
    {
        if (_slots.Release(id, unitId, now) is not { IsCancelled: false, Unit: var unit })
        {
            return null;
        }

        (unit.Failures, unit.FailedOn) = blame == Blame.Unit ? (unit.Failures + 1, id.Worker) : (unit.Failures, unit.FailedOn);
        unit.Barred = blame == Blame.Worker ? [.. unit.Barred, id.Worker] : unit.Barred;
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

    /// <summary>Takes back all that a lost worker held. That is no failure of the units. Returns those that were running.</summary>
    public List<OpenUnit> RemoveWorker(int worker)
    {
        List<OpenUnit> running =
            [.. _slots.Of(worker).SelectMany(slot => slot.Held.Take(1)).Where(held => !held.IsCancelled).Select(held => held.Unit)];
        foreach (var slot in _slots.RemoveAll(worker))
        {
            foreach (var held in slot.Held.Where(held => !held.IsCancelled))
            {
                held.Unit.Copies.Remove(held);
                TakeBack(held.Unit, wasStarted: held == slot.Held[0]);
            }
        }

        return running;
    }

    /// <summary>Lets a worker finish what it has started, and gives it nothing more.</summary>
    public void Drain(int worker) => _slots.Of(worker).ToList().ForEach(Close);

    /// <summary>Lets one slot finish its unit, and gives it nothing more.</summary>
    public void Shed(SlotId id) => _slots.Of(id.Worker).Where(slot => slot.Id == id).ToList().ForEach(Close);

    public bool IsIdle(int worker) => _slots.Of(worker).All(slot => slot.Held.Count == 0);

    /// <summary>Hands out what can be handed out. Its cost grows with the orders given, not with the job.</summary>
    public void Dispatch(double now)
    {
        // Each worker's idle slots are passed over once it is known to have nothing to take.
        var unserved = new HashSet<int>();
        for (var node = _slots.Idle.First; node is { Value: var idle };)
        {
            var (worker, next) = (idle.Id.Worker, node.Next);
            if (!unserved.Contains(worker) && Take(worker) is { } unit)
            {
                Assign(idle, unit, now);
                node = next;
            }
            else if (_slots.WithReserve.First is { Value: var busy })
            {
                RecallReserve(busy);
                unserved.Clear();
                node = _slots.Idle.First;
            }
            else
            {
                unserved.Add(worker);
                node = _placement.IsEmpty ? null : next;
            }
        }

        // Near the end, a unit in reserve would mostly be recalled for another slot.
        while (_ready.Count >= _slots.Count && _slots.WithoutReserve.First is { Value: var slot } && Take(slot.Id.Worker) is { } unit)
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
            if (_slots.Idle.FirstOrDefault(slot => slot.Id.Worker != held.Slot.Id.Worker && _placement.MayRun(slot.Id.Worker, held.Unit))
                is { } idle)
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

    private void Close(Slot slot)
    {
        slot.IsDraining = true;
        RecallReserve(slot);
        _slots.Refile(slot);
    }

    private OpenUnit? Take(int worker) => _placement.TakeFor(worker) ?? TakeReady();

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
        _orders.Run(slot.Id, unit.Id);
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
        _orders.Cancel(held.Slot.Id, held.Unit.Id);
    }

    private void TakeBack(OpenUnit unit, bool wasStarted)
    {
        if (unit.Copies.Count == 0)
        {
            unit.Attempts += wasStarted ? 1 : 0;
            Requeue(unit);
        }
    }

    private void Requeue(OpenUnit unit)
    {
        if (unit.GoesAnywhere)
        {
            _ready.Enqueue(unit, (-unit.Priority, unit.Id));
        }
        else
        {
            _placement.Add(unit);
        }
    }
}
