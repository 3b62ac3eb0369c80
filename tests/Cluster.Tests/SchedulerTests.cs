using CsCheck;
using VgpencrCluster.Coordinator.Scheduling;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Cluster.Tests;

public sealed class SchedulerTests
{
    private static readonly SlotId A = new(1, 0);
    private static readonly SlotId B = new(2, 0);

    [Fact]
    public void Higher_priorities_go_first_and_then_lower_ids()
    {
        var slots = new FakeSlots(
            [UnitOf(0, priority: 1), UnitOf(1, priority: 5), UnitOf(2, priority: 1), UnitOf(3, priority: 9)], A);
        while (slots.Held[A].Count > 0)
        {
            slots.Answer(A);
        }

        Assert.Equal([3, 1, 0, 2], slots.Finished.Select(unit => unit.Id));
    }

    [Fact]
    public void A_slot_holds_one_unit_in_reserve_but_not_at_an_idle_slots_expense()
    {
        Assert.Equal([2, 2], new FakeSlots(Units(10), A, B).Held.Values.Select(held => held.Count));
        Assert.Equal([1, 1], new FakeSlots(Units(2), A, B).Held.Values.Select(held => held.Count));
    }

    [Fact]
    public void A_fast_slot_takes_all_but_the_unit_that_a_stuck_one_is_running()
    {
        var slots = new FakeSlots(Units(10), A, B);
        while (slots.Held[B].Count > 0)
        {
            slots.Answer(B);
        }

        Assert.Equal(Enumerable.Range(1, 9), slots.Finished.Select(unit => unit.Id).Order());
        Assert.All(slots.Finished, unit => Assert.Equal(1, unit.Attempts));
    }

    [Fact]
    public void A_straggler_is_copied_once_when_it_is_overdue_and_only_its_first_result_counts()
    {
        var slots = new FakeSlots(Units(2), A, B, new SlotId(1, 1));
        slots.Answer(B, seconds: 10);
        slots.Scheduler.DuplicateStragglers(now: 19);
        Assert.Empty(slots.Held[B]);

        slots.Scheduler.DuplicateStragglers(now: 21);
        slots.Scheduler.DuplicateStragglers(now: 500);
        Assert.Equal([1, 1, 0], slots.Held.Values.Select(held => held.Count));

        slots.Answer(B);
        Assert.Contains((A, 0), slots.Cancelled);
        slots.Answer(A);
        Assert.Equal([(1, 1), (0, 2)], slots.Finished.Select(unit => (unit.Id, unit.Attempts)));
    }

    [Fact]
    public void A_lost_workers_units_go_to_others_and_its_late_result_is_ignored()
    {
        var slots = new FakeSlots(Units(1), A, B);
        slots.Scheduler.RemoveWorker(A.Worker);
        slots.Answer(A);
        Assert.Empty(slots.Finished);

        slots.Answer(B);
        Assert.Equal([(2, 0)], slots.Finished.Select(unit => (unit.Attempts, unit.Failures)));
    }

    [Fact]
    public void A_draining_worker_finishes_its_running_unit_and_gets_no_other()
    {
        var slots = new FakeSlots(Units(10), A);
        slots.Scheduler.Drain(A.Worker);
        Assert.Equal([(A, 1)], slots.Cancelled);

        slots.Answer(A);
        Assert.False(slots.Scheduler.IsIdle(A.Worker));
        slots.Answer(A, isDropped: true);
        Assert.True(slots.Scheduler.IsIdle(A.Worker));
        Assert.Equal([0], slots.Finished.Select(unit => unit.Id));
    }

    [Fact]
    public void A_failed_unit_goes_to_another_worker_and_comes_back_only_if_there_is_none()
    {
        var slots = new FakeSlots(Units(2), A, B);
        slots.Answer(A, blame: Blame.Unit);
        Assert.Empty(slots.Held[A]);

        slots.Answer(B);
        Assert.Equal([0], slots.Held[B]);
        slots.Answer(B, blame: Blame.Worker);
        Assert.Equal([0], slots.Held[A]);

        slots.Answer(A, blame: Blame.Worker);
        Assert.False(slots.Scheduler.HasWorkInHand);
    }

    [Fact]
    public void Units_stay_with_their_home_until_its_worker_leaves()
    {
        var slots = new FakeSlots(Units(4).Select(unit => unit with { Home = Math.Min(unit.Id, 1) }), A, B);
        slots.Answer(A);
        slots.Answer(B);
        Assert.Equal([[], [2]], slots.Held.Values.Select(held => held.ToArray()));

        slots.Scheduler.Drain(B.Worker);
        slots.Answer(B);
        Assert.Equal([3], slots.Held[A]);
    }

    [Fact]
    public void Whatever_befalls_the_workers_each_unit_finishes_exactly_once() =>
        Gen.Select(Gen.Int[1, 30], Gen.Select(Gen.Int[0, 13], Gen.Int[0, 1000]).Array[0, 200]).Sample((count, events) =>
        {
            var slots = new FakeSlots(Units(count).Select(unit => unit with { Home = unit.Id % 3 == 0 ? unit.Id % 2 : null }));
            var workers = 0;
            foreach (var (kind, pick) in events)
            {
                var slot = slots.Held.Keys.ElementAtOrDefault(pick % Math.Max(slots.Held.Count, 1));
                switch (kind)
                {
                    case 0 or 1: slots.Join(new SlotId(++workers, 0), new SlotId(workers, 1)); break;
                    case 2: slots.Scheduler.RemoveWorker(slot.Worker); break;
                    case 3: slots.Scheduler.Drain(slot.Worker); break;
                    case 4: slots.Scheduler.DuplicateStragglers(now: pick); break;
                    case 13: slots.Scheduler.Shed(slot); break;
                    case > 4 when slots.Held.GetValueOrDefault(slot)?.Count > 0:
                        slots.Answer(slot, isDropped: kind == 5, blame: kind is >= 6 and <= 8 ? (Blame)(kind - 6) : null);
                        break;
                }
            }

            slots.Join(new SlotId(++workers, 0));
            while (slots.Held.FirstOrDefault(slot => slot.Value.Count > 0) is { Value: not null } busy)
            {
                slots.Answer(busy.Key);
            }

            Assert.Equal(Enumerable.Range(0, count), slots.Finished.Select(unit => unit.Id).Order());
        }, iter: 3000, threads: 1);

    private static Unit UnitOf(int id, double priority = 0) => new(id, new UnitLabel("fit"), priority);

    private static IEnumerable<Unit> Units(int count) => Enumerable.Range(0, count).Select(id => UnitOf(id));

    private sealed class FakeSlots : ISlotOrders
    {
        public FakeSlots(IEnumerable<Unit> units, params SlotId[] slots)
        {
            Scheduler = new Scheduler(this);
            Scheduler.Add(units);
            Join(slots);
        }

        public Scheduler Scheduler { get; }

        public Dictionary<SlotId, Queue<int>> Held { get; } = [];

        public List<(SlotId, int)> Cancelled { get; } = [];

        public List<OpenUnit> Finished { get; } = [];

        public void Run(SlotId slot, int unitId)
        {
            // A job may forget what the order of a finished unit was made of.
            Assert.DoesNotContain(Finished, unit => unit.Id == unitId);
            Held[slot].Enqueue(unitId);
            Assert.InRange(Held[slot].Count, 1, 2);
        }

        public void Cancel(SlotId slot, int unitId) => Cancelled.Add((slot, unitId));

        public void Join(params SlotId[] slots)
        {
            foreach (var slot in slots)
            {
                Held[slot] = [];
                Scheduler.AddSlot(slot);
            }

            Scheduler.Dispatch(now: 0);
        }

        public void Answer(SlotId slot, double seconds = 1, bool isDropped = false, Blame? blame = null)
        {
            var unitId = Held[slot].Dequeue();
            if (isDropped)
            {
                Scheduler.Drop(slot, unitId, seconds);
            }
            else if (blame is not null)
            {
                Scheduler.Fail(slot, unitId, seconds, blame.Value);
            }
            else if (Scheduler.Finish(slot, unitId, seconds, now: seconds) is { } unit)
            {
                Finished.Add(unit);
            }

            Scheduler.Dispatch(seconds);
        }
    }
}
