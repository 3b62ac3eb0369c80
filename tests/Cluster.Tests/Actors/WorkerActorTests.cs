using Akka.Actor;
using Akka.Remote;
using Akka.TestKit;
using Akka.TestKit.TestActors;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Actors;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Cluster.Tests.Actors;

public sealed class WorkerActorTests : ActorTest
{
    private static readonly byte[] Input = [1, 2, 3];

    private readonly InputCache _cache = new(slots: 2);
    private readonly WorkerStatus _status = new();
    private readonly TestProbe _coordinator;
    private readonly Address _address;
    private readonly Welcome _welcome;
    private TestProbe _link;
    private IActorRef _worker;
    private Task<Dismissal?> _ended;

    public WorkerActorTests()
    {
        _coordinator = CreateTestProbe();
        _address = Sys.ActorOf(ForwardActor.Props(_coordinator), Session.CoordinatorName).Path.Address;
        using var input = new ByteStore();
        input.Append<byte>(Input);
        _welcome = new Welcome(7, JobKind.TimedWaits, input.Length, input.ComputeHash(), 0);
        Start();
    }

    [Fact]
    public async Task It_asks_again_until_it_is_answered_and_a_refusal_ends_it()
    {
        _status.CountSilence(TimeSpan.FromMinutes(1));
        _worker.Tell(new Standby());
        Advance(TimeSpan.FromMilliseconds(400));
        _coordinator.ExpectMsg<Hello>();
        Assert.Equal(TimeSpan.Zero, _status.Silence);

        _worker.Tell(new Refused("Wrong version."));
        Assert.Contains("Wrong version.", (await Assert.ThrowsAsync<RunStoppedException>(EndedAsync)).Message);
    }

    [Fact]
    public async Task It_joins_only_with_the_data_and_keeps_that_for_the_next_session()
    {
        Open();
        _link.ExpectMsg(new InputRequest(0));
        Assert.False(Node.Calls.HasMessages);
        _link.Send(_worker, new InputChunk(Input));
        ExpectSlotsWoken();

        Sys.EventStream.Publish(new DisassociatedEvent(Node.SelfAddress, _address, inbound: false));
        Assert.Null(await EndedAsync());
        Start();
        Open();
        ExpectSlotsWoken();
        Assert.False(_link.HasMessages);
    }

    [Fact]
    public async Task A_failed_allocation_that_is_only_logged_ends_the_session_and_the_next_has_fewer_slots()
    {
        Open();
        _link.ExpectMsg<InputRequest>();
        _link.Send(_worker, new InputChunk(Input));
        ExpectSlotsWoken();

        Sys.EventStream.Publish(new Akka.Event.Error(new IOException("Unrelated."), "writer", GetType(), "A message is dropped."));
        Sys.EventStream.Publish(new Akka.Event.Error(
            new IOException("Not serialized.", new InsufficientMemoryException()), "writer", GetType(), "A message is dropped."));

        await Assert.ThrowsAsync<InsufficientMemoryException>(EndedAsync);
        _cache.FreeSlots(isShortOfMemory: true);
        Assert.Single(await _cache.Find(_welcome));
    }

    [Fact]
    public async Task Damaged_data_wakes_no_slot()
    {
        Open();
        _link.Send(_worker, new InputChunk([1, 2, 4]));

        Assert.Contains("damaged", (await Assert.ThrowsAsync<IOException>(EndedAsync)).Message);
        Assert.False(Region.HasMessages);
    }

    [Fact]
    public async Task A_silent_coordinator_is_lost_after_the_limit()
    {
        Open();
        _link.ExpectMsg<InputRequest>();
        for (var beat = 0; beat < Session.SilenceLimit; beat++)
        {
            Advance(Session.HeartbeatInterval);
            _link.ExpectMsg<Heartbeat>();
        }

        Settle(_worker);
        Assert.False(_ended.IsCompleted);

        Advance(Session.HeartbeatInterval);
        Assert.Null(await EndedAsync());
    }

    [Fact]
    public async Task Draining_in_a_session_waits_for_the_dismissal()
    {
        Open();
        _link.ExpectMsg<InputRequest>();
        _worker.Tell(new WorkerActor.Drain());
        _link.ExpectMsg<Draining>();
        Assert.False(_ended.IsCompleted);

        _link.Send(_worker, new Dismissed(Dismissal.Drained));
        Assert.Equal(Dismissal.Drained, await EndedAsync());
    }

    [Fact]
    public async Task Draining_without_a_session_ends_at_once()
    {
        _worker.Tell(new WorkerActor.Drain());

        Assert.Equal(Dismissal.Drained, await EndedAsync());
    }

    protected override void AfterAll()
    {
        base.AfterAll();
        _cache.Dispose();
    }

    private void Start()
    {
        var session = new WorkerSession(_address, Node, _cache, _status);
        (_worker, _link, _ended) = (Sys.ActorOf(WorkerActor.Props(session)), CreateTestProbe(), session.Ended.Task);
        _coordinator.ExpectMsg(new Hello(Session.Version));
        Settle(_worker);
    }

    private Task<Dismissal?> EndedAsync() => _ended.WaitAsync(Harness.Wait.Patience);

    private void Open()
    {
        _link.Send(_worker, _welcome);
        Settle(_worker);
    }

    private void ExpectSlotsWoken()
    {
        Node.Calls.ExpectMsg(_address);
        Assert.Equal([0, 1], [ExpectForSlot<SlotActor.Wake>("7-0").Slot, ExpectForSlot<SlotActor.Wake>("7-1").Slot]);
    }
}
