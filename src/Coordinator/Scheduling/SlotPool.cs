using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Coordinator.Scheduling;

/// <summary>A unit that is ready or running.</summary>
internal sealed class OpenUnit(Unit unit)
{
    public int Id => unit.Id;

    public UnitLabel Label => unit.Label;

    public double Priority => unit.Priority;

    /// <summary>One, and one more for each start after a failure, a lost worker or straggling.</summary>
    public int Attempts { get; set; } = 1;

    public int Failures { get; set; }

    /// <summary>The workers that died while they ran it.</summary>
    public int Deaths { get; set; }

    public int? Home => unit.Home;

    /// <summary>The worker on which it last failed, which gets it again only where no other can.</summary>
    public int? FailedOn { get; set; }

    /// <summary>The workers that cannot run it.</summary>
    public IReadOnlyList<int> Barred { get; set; } = [];

    public bool GoesAnywhere => Home is null && FailedOn is null && Barred.Count == 0;

    /// <summary>Where it is held and not cancelled.</summary>
    public List<Assignment> Copies { get; } = [];
}

/// <summary>An order that its slot has not answered yet.</summary>
internal sealed class Assignment(Slot slot, OpenUnit unit, double since)
{
    public Slot Slot => slot;

    public OpenUnit Unit => unit;

    public double Since { get; set; } = since;

    public bool IsCancelled { get; set; }
}

internal sealed class Slot
{
    public Slot(SlotId id) => (Id, Node) = (id, new LinkedListNode<Slot>(this));

    public SlotId Id { get; }

    /// <summary>The running unit, and then the one in reserve.</summary>
    public List<Assignment> Held { get; } = [];

    public bool IsDraining { get; set; }

    public LinkedListNode<Slot> Node { get; }
}

/// <summary>The slots, filed by what they hold, so that finding one for a unit takes constant time.</summary>
internal sealed class SlotPool
{
    private readonly Dictionary<int, Dictionary<int, Slot>> _byWorker = [];

    public int Count { get; private set; }

    public LinkedList<Slot> Idle { get; } = [];

    public LinkedList<Slot> WithoutReserve { get; } = [];

    public LinkedList<Slot> WithReserve { get; } = [];

    public IEnumerable<Assignment> Running => _byWorker.Keys.SelectMany(Of).SelectMany(slot => slot.Held.Take(1));

    /// <summary>Those that have a slot which takes orders.</summary>
    public IEnumerable<int> OpenWorkers => _byWorker.Keys.Where(IsOpen);

    public bool IsOpen(int worker) => Of(worker).Any(slot => !slot.IsDraining);

    public IEnumerable<Slot> Of(int worker) => _byWorker.TryGetValue(worker, out var slots) ? slots.Values : [];

    public void Add(SlotId id)
    {
        _byWorker.TryAdd(id.Worker, []);
        var slot = new Slot(id);
        if (_byWorker[id.Worker].TryAdd(id.Index, slot))
        {
            Count++;
            Refile(slot);
        }
    }

    public List<Slot> RemoveAll(int worker)
    {
        var slots = Of(worker).ToList();
        _byWorker.Remove(worker);
        Count -= slots.Count;
        slots.ForEach(slot => slot.Node.List?.Remove(slot.Node));
        return slots;
    }

    public void Hold(Slot slot, OpenUnit unit, double now)
    {
        var held = new Assignment(slot, unit, now);
        slot.Held.Add(held);
        unit.Copies.Add(held);
        Refile(slot);
    }

    /// <summary>Notes a slot's answer. Returns null for one that nobody waits for, such as a removed worker's.</summary>
    public Assignment? Release(SlotId id, int unitId, double now)
    {
        if (_byWorker.GetValueOrDefault(id.Worker)?.GetValueOrDefault(id.Index) is not { Held: [var held, ..] } slot
            || held.Unit.Id != unitId)
        {
            return null;
        }

        slot.Held.RemoveAt(0);
        held.Unit.Copies.Remove(held);
        if (slot.Held is [var next])
        {
            next.Since = now;
        }

        Refile(slot);
        return held;
    }

    public void Refile(Slot slot)
    {
        slot.Node.List?.Remove(slot.Node);
        var list = slot switch
        {
            { IsDraining: true } => null,
            { Held: [] } => Idle,
            { Held: [_] } => WithoutReserve,
            { Held: [_, { IsCancelled: false }] } => WithReserve,
            _ => null,
        };
        list?.AddLast(slot.Node);
    }
}
