using Akka.Actor;
using Akka.TestKit;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Actors;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Cluster.Tests.Actors;

public sealed class SlotActorTests : ActorTest
{
    private static readonly byte[] Endless = TimedWaitRunner.Order(TimeSpan.FromDays(1), 0, []);

    private readonly SlotThread _thread = new(() => new TimedWaitRunner());
    private readonly WorkerStatus _status = new();
    private readonly TestProbe _link;
    private readonly IActorRef _slot;

    public SlotActorTests()
    {
        _link = CreateTestProbe();
        _slot = Wake();
    }

    [Fact]
    public void Orders_are_answered_in_turn_and_a_failure_does_not_stop_the_slot()
    {
        _slot.Tell(new RunUnit(3, 0, TimedWaitRunner.Order(TimeSpan.FromSeconds(-1), 0, [])));
        _slot.Tell(new RunUnit(3, 1, ScriptedJob.Quick(1)));

        Assert.Equal(Code.BadInput, _link.ExpectMsg<UnitFailed>(failed => failed.Unit == 0).Refusal.Code);
        Assert.Equal(TimedWaitRunner.ResultOf(ScriptedJob.Quick(1)), _link.ExpectMsg<UnitDone>(done => done.Unit == 1).Bytes);
        Assert.Equal(1, _status.Units);
    }

    [Fact]
    public void A_cancelled_unit_is_dropped_whether_it_runs_or_waits()
    {
        _slot.Tell(new RunUnit(3, 0, Endless));
        _slot.Tell(new RunUnit(3, 1, ScriptedJob.Quick(1)));
        _slot.Tell(new CancelUnit(3, 1));
        _slot.Tell(new CancelUnit(3, 0));

        _link.ExpectMsg(new UnitDropped(3, 0));
        _link.ExpectMsg(new UnitDropped(3, 1));
    }

    [Fact]
    public void A_cancellation_that_comes_after_the_answer_spares_the_next_unit()
    {
        _slot.Tell(new RunUnit(3, 0, ScriptedJob.Quick(0)));
        _link.ExpectMsg<UnitDone>();
        _slot.Tell(new RunUnit(3, 1, ScriptedJob.Quick(1)));
        _slot.Tell(new CancelUnit(3, 0));

        Assert.Equal(1, _link.ExpectMsg<UnitDone>().Unit);
    }

    [Fact]
    public void A_stopped_slot_frees_its_thread_for_the_next_session()
    {
        _slot.Tell(new RunUnit(3, 0, Endless));
        _slot.Tell(PoisonPill.Instance);
        Wake().Tell(new RunUnit(3, 1, ScriptedJob.Quick(1)));

        Assert.Equal(1, _link.ExpectMsg<UnitDone>().Unit);
    }

    [Fact]
    public void A_message_that_cannot_be_read_is_reported_to_the_worker()
    {
        _slot.Tell(new Fragment(3, [99], IsLast: true));

        Assert.IsType<InvalidDataException>(ExpectMsg<Status.Failure>().Cause);
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        _thread.Dispose();
    }

    private IActorRef Wake()
    {
        var slot = Sys.ActorOf(SlotActor.Props);
        slot.Tell(new SlotActor.Wake(3, _thread, _link.Ref, _status), TestActor);
        ExpectMsg<SlotActor.Awake>();
        _link.ExpectMsg(new SlotReady(3));
        return slot;
    }
}
