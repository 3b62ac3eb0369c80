using Akka.Actor;
using Akka.Remote;
using Akka.TestKit;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Actors;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Cluster.Tests.Actors;

public sealed class CoordinatorActorTests : ActorTest
{
    private static readonly Hello Hello = new(Session.Version);

    private readonly ScratchFolder _folder = new();
    private readonly RunStatus _status = new();
    private JournalFile _journal;
    private JobLedger _ledger;
    private IActorRef _coordinator;
    private Task<RunRecord> _finished;

    [Fact]
    public async Task The_job_ends_with_its_last_result_and_counts_the_bytes_sent()
    {
        Start(units: 1);
        var (worker, link) = Join("a");
        link.Tell(new InputRequest(0));
        worker.ExpectMsg<InputChunk>();
        link.Tell(new SlotReady(0));
        var order = ExpectForSlot<RunUnit>("1-0");
        link.Tell(Done(order));

        var record = Assert.Single((await _finished).Workers);
        Assert.Equal(("a:7400", 1, 1, 100L + order.Bytes.Length), (record.Address, record.Slots, record.Units, record.BytesSent));
    }

    [Fact]
    public async Task A_lost_workers_unit_goes_to_another_and_its_member_is_downed()
    {
        Start(units: 1);
        var ((_, first), (_, second)) = (Join("a"), Join("b"));
        first.Tell(new SlotReady(0));
        ExpectForSlot<RunUnit>("1-0");
        second.Tell(new SlotReady(0));
        Sys.EventStream.Publish(new DisassociatedEvent(Node.SelfAddress, AddressOf("a"), inbound: true));
        var order = ExpectForSlot<RunUnit>("2-0");

        Advance(TimeSpan.FromMilliseconds(250));
        Assert.Equal([AddressOf("b")], Node.Calls.ExpectMsg<Address[]>());
        second.Tell(Done(order));
        var unit = Assert.Single((await _finished).Units);
        Assert.Equal(("b:7400", 2, 1), (unit.Worker, unit.Attempts, _status.LostWorkers));
    }

    [Fact]
    public void A_second_hello_opens_no_session_and_a_worker_too_many_stands_by()
    {
        Start(units: 1, new RunOptions { Slots = 0, MostWorkers = 1 });
        var (first, second) = (CreateTestProbe(), CreateTestProbe());
        var peer = Remote(first, "a");
        _coordinator.Tell(Hello, peer);
        _coordinator.Tell(Hello, peer);
        _coordinator.Tell(Hello, Remote(second, "b"));

        second.ExpectMsg<Standby>();
        first.ExpectMsg<Welcome>();
        Assert.False(first.HasMessages);
    }

    [Fact]
    public void No_unit_starts_before_min_workers_are_ready()
    {
        Start(units: 2, new RunOptions { Slots = 0, MinWorkers = 2 });
        var ((_, first), (_, second)) = (Join("a"), Join("b"));
        first.Tell(new SlotReady(0));
        Array.ForEach([first, _coordinator, first], Settle);
        Assert.False(Region.HasMessages);

        second.Tell(new SlotReady(0));
        Assert.Equal(2, Region.ReceiveN(2).Count);
    }

    [Fact]
    public void A_draining_worker_is_dismissed_after_its_unit_and_is_not_counted_as_lost()
    {
        Start(units: 2, isChain: true);
        var (worker, link) = Join("a");
        link.Tell(new SlotReady(0));
        var order = ExpectForSlot<RunUnit>("1-0");
        link.Tell(new Draining());
        Array.ForEach([link, _coordinator, link], Settle);
        Assert.False(worker.HasMessages);

        link.Tell(Done(order));
        worker.ExpectMsg(new Dismissed(Dismissal.Drained));
        Watch(link);
        Sys.Stop(link);
        ExpectTerminated(link);
        Settle(_coordinator);
        Assert.Equal((1, 0, false), (_status.Computed, _status.LostWorkers, Region.HasMessages));
    }

    [Fact]
    public async Task Bad_input_fails_the_job_and_all_have_left_only_when_the_last_link_ends()
    {
        Start(units: 1);
        var (worker, link) = Join("a");
        link.Tell(new SlotReady(0));
        link.Tell(new UnitFailed(0, ExpectForSlot<RunUnit>("1-0").Unit, "No variation.", new(Code.NothingToFit, "No variation.")));
        var refusal = Assert.IsType<InputException>((await Assert.ThrowsAsync<JobFailedException>(() => _finished)).InnerException);
        Assert.Equal(Code.NothingToFit, refusal.Diagnostic.Code);

        _coordinator.Tell(new Dismissed(Dismissal.JobFailed), TestActor);
        worker.ExpectMsg(new Dismissed(Dismissal.JobFailed));
        Settle(_coordinator);
        Assert.False(HasMessages);
        Sys.Stop(link);
        ExpectMsg<CoordinatorActor.AllLeft>();
    }

    [Fact]
    public async Task An_interrupted_job_opens_no_more_sessions()
    {
        Start(units: 1);
        _coordinator.Tell(new Status.Failure(new TimeoutException()));
        _coordinator.Tell(Hello, TestActor);

        await Assert.ThrowsAsync<TimeoutException>(() => _finished);
        ExpectMsg<Standby>();
    }

    protected override void AfterAll()
    {
        _ledger.Writer.CloseAsync().Wait();
        _ledger.Job.Input.Dispose();
        _journal.Dispose();
        _folder.Dispose();
        base.AfterAll();
    }

    private static UnitDone Done(RunUnit order) => new(order.Slot, order.Unit, TimedWaitRunner.ResultOf(order.Bytes), default, 0);

    private void Start(int units, RunOptions options = null, bool isChain = false)
    {
        var job = new ScriptedJob(units, ScriptedJob.Quick) { IsChain = isChain };
        job.Input.Append<byte>(new byte[100]);
        _journal = new JournalFile(_folder[JournalFile.Name], Advice.Resume);
        _journal.Begin(JobIdentity.Of(job));
        _ledger = new JobLedger(job, _journal, _status);
        options ??= new RunOptions { Slots = 0 };
        var setup = new CoordinatorActor.Setup(
            Node, options, new Dispatcher(_ledger, options, _status), new Welcome(0, job.Kind, job.Input.Length, "hash", 0), job.Input);
        (_coordinator, _finished) = (Sys.ActorOf(CoordinatorActor.Props(setup)), setup.Finished.Task.WaitAsync(Wait.Patience));
    }

    private (TestProbe Worker, IActorRef Link) Join(string host)
    {
        var worker = CreateTestProbe();
        _coordinator.Tell(Hello, Remote(worker, host));
        worker.ExpectMsg<Welcome>();
        return (worker, worker.LastSender);
    }
}
