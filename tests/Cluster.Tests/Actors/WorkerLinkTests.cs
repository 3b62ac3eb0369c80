using Akka.Actor;
using Akka.Remote;
using Akka.TestKit;
using VgpencrCluster.Coordinator.Actors;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Cluster.Tests.Actors;

/// <summary>The test's own actor is the link's parent.</summary>
public sealed class WorkerLinkTests : ActorTest
{
    private readonly ByteStore _input = new();
    private readonly TaskCompletionSource _job = new();
    private readonly TestProbe _worker;
    private readonly IActorRef _peer;
    private readonly IActorRef _link;

    public WorkerLinkTests()
    {
        _input.Append<byte>([.. new byte[Session.ChunkBytes], 1, 2, 3]);
        _worker = CreateTestProbe();
        _peer = Remote(_worker, "a");
        _link = ChildActorOf(WorkerLink.Props(new WorkerLink.Setup(7, _peer, Region.Ref, _input, _job.Task)));
        Settle(_link);
    }

    [Fact]
    public void Silence_ends_the_session_and_any_message_starts_the_count_anew()
    {
        Beat(Session.SilenceLimit);
        _link.Tell(new Heartbeat());
        Beat(Session.SilenceLimit);
        Settle(_link);
        Assert.False(HasMessages);

        Beat(1);
        Assert.Contains("silent", ExpectMsg<WorkerLink.Ended>().Reason);
    }

    [Fact]
    public void Only_its_own_workers_broken_connection_ends_the_session()
    {
        Sys.EventStream.Publish(new DisassociatedEvent(Node.SelfAddress, AddressOf("b"), inbound: true));
        _link.Tell(new Draining());
        ExpectMsg(new WorkerLink.Incoming(_peer, new Draining()));

        Sys.EventStream.Publish(new DisassociatedEvent(Node.SelfAddress, AddressOf("a"), inbound: true));
        ExpectMsg(new WorkerLink.Ended(_peer, "its connection closed"));
    }

    [Fact]
    public void The_input_is_served_until_the_job_ends_and_the_worker_can_then_still_be_dismissed()
    {
        _link.Tell(new InputRequest(Session.ChunkBytes));
        Assert.Equal([1, 2, 3], _worker.ExpectMsg<InputChunk>().Bytes);
        ExpectMsg(new WorkerLink.Served(_peer, 3));

        _job.SetResult();
        _input.Dispose();
        _link.Tell(new InputRequest(0));
        _link.Tell(new WorkerLink.Outgoing(new Dismissed(Dismissal.JobDone)));
        _worker.ExpectMsg(new Dismissed(Dismissal.JobDone));
    }

    [Fact]
    public void A_large_order_goes_to_its_slot_a_window_at_a_time()
    {
        _link.Tell(new WorkerLink.Outgoing(new RunUnit(2, 0, new byte[SlotChannel.Window * Session.ChunkBytes])));
        for (var sent = 0; sent < SlotChannel.Window; sent++)
        {
            Assert.False(ExpectForSlot<Fragment>("7-2").IsLast);
        }

        Settle(_link);
        Assert.False(Region.HasMessages);
        _link.Tell(new FragmentReceived(2));
        Assert.True(ExpectForSlot<Fragment>("7-2").IsLast);
    }

    [Fact]
    public void A_result_in_fragments_reaches_the_coordinator_whole()
    {
        var bytes = WireFormat.Encode(new UnitDone(2, 5, [4, 5, 6], default, 1));
        _link.Tell(new Fragment(2, bytes[..4], IsLast: false));
        _link.Tell(new Fragment(2, bytes[4..], IsLast: true));

        ExpectForSlot<FragmentReceived>("7-2");
        Assert.Equal([4, 5, 6], Assert.IsType<UnitDone>(ExpectMsg<WorkerLink.Incoming>().Message).Bytes);
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        _input.Dispose();
    }

    private void Beat(int times)
    {
        for (var beat = 0; beat < times; beat++)
        {
            Advance(Session.HeartbeatInterval);
            _worker.ExpectMsg<Heartbeat>();
        }
    }
}
