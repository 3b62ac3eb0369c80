using Akka.Actor;
using Akka.Cluster;
using Serilog;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Storage;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>Admits workers, feeds their messages to the dispatcher while the job runs, and dismisses them.</summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(250);

    private readonly Dictionary<IActorRef, WorkerHandle> _sessions = [];
    private readonly IActorRef _region;
    private readonly RunOptions _options;
    private readonly RunStatus _status;
    private int _lastWorkerId;

    public CoordinatorActor(IActorRef region, RunOptions options, RunStatus status)
    {
        (_region, _options, _status) = (region, options, status);
        Idle();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(IActorRef region, RunOptions options, RunStatus status) =>
        Akka.Actor.Props.Create<CoordinatorActor>(region, options, status);

    // A restarted link would have forgotten half a message. A stopped one makes its worker start anew.
    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    /// <summary>Before the job and after it.</summary>
    private void Idle()
    {
        Receive<Hello>(hello => Admit(hello, () => Sender.Tell(new Standby())));
        Receive<WorkerLink.Ended>(ended => _sessions.Remove(ended.Peer));
        Receive<Run>(run => Become(() => Running(run)));
        Receive<Dismiss>(dismiss => Become(() => Dismissing(dismiss)));
    }

    private void Running(Run run)
    {
        _status.IsReady = true;
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        Receive<Hello>(hello => Admit(hello, () => OpenSession(run)));
        Receive<WorkerLink.Incoming>(incoming => Step(run, () => run.Dispatcher.Handle(incoming.Worker, incoming.Message)));
        Receive<WorkerLink.Ended>(ended => Step(run, () => Lose(run, ended)));
        Receive<Tick>(_ => Step(run, () =>
        {
            DownLostMembers();
            run.Dispatcher.Tick(IsAnyWorkerPreparing(run));
        }));
        Receive<Status.Failure>(abort => End(run, abort.Cause));
    }

    private void Dismissing(Dismiss dismiss)
    {
        foreach (var worker in _sessions.Values)
        {
            worker.Dismiss(dismiss.Reason);
        }

        void ReportIfAllLeft()
        {
            if (!_sessions.Values.Any(worker => worker.IsRemote))
            {
                dismiss.AllLeft.TrySetResult();
            }
        }

        ReportIfAllLeft();
        Receive<Hello>(hello => Admit(hello, () => Sender.Tell(new Dismissed(dismiss.Reason))));
        Receive<WorkerLink.Ended>(ended =>
        {
            _sessions.Remove(ended.Peer);
            ReportIfAllLeft();
        });
    }

    /// <summary>
    /// A member without a session is never coming back, and until it is down it keeps new workers from being admitted.
    /// No brain can split, because only the coordinator's side can do any work.
    /// </summary>
    private void DownLostMembers()
    {
        var cluster = Cluster.Get(Context.System);
        var alive = _sessions.Keys.Select(peer => peer.Path.Address).Append(cluster.SelfAddress).ToHashSet();
        var lost = cluster.State.Members.Where(member => member.Status != MemberStatus.Down && !alive.Contains(member.Address));
        foreach (var member in lost)
        {
            cluster.Down(member.Address);
        }
    }

    private bool IsAnyWorkerPreparing(Run run) =>
        _sessions.Values.Any(worker => worker is { Slots: 0, IsDismissed: false })
        || (run.HasEmbeddedWorker && _lastWorkerId == 0);

    private void Admit(Hello hello, Action answer)
    {
        if (Sender.Path.Address.HasGlobalScope && _options.Listen is null)
        {
            // Without this, any user of the machine could fetch the data of a run that asked for no workers.
            Sender.Tell(new Refused("It was started without --listen."));
        }
        else if (hello.Version != Session.Version)
        {
            Log.Warning(
                "Refused worker {Worker} of version {Version}.", ClusterNode.Describe(Sender.Path.Address), hello.Version);
            Sender.Tell(
                new Refused($"Its version is {Session.Version}, and the worker's is {hello.Version}. Install the same on both."));
        }
        else
        {
            answer();
        }
    }

    private void OpenSession(Run run)
    {
        var peer = Sender;
        if (_sessions.ContainsKey(peer))
        {
            return;
        }

        if (_sessions.Count >= _options.MostWorkers)
        {
            peer.Tell(new Standby());
            return;
        }

        IActorRef link = ActorRefs.Nobody;
        var address = peer.Path.Address.HasGlobalScope
            ? ClusterNode.Describe(peer.Path.Address).ToString()
            : WorkerHandle.Embedded;
        var worker = new WorkerHandle(++_lastWorkerId, address, message => link.Tell(new WorkerLink.Outgoing(message)));
        link = Context.ActorOf(WorkerLink.Props(new WorkerLink.Setup(worker, peer, _region, run.Input, run.Finished.Task)));
        _sessions.Add(peer, worker);
        worker.Send(run.Welcome with { Worker = worker.Id });
    }

    private void Lose(Run run, WorkerLink.Ended ended)
    {
        if (_sessions.Remove(ended.Peer, out var worker) && !worker.IsDismissed)
        {
            Log.Warning("Lost worker {Worker}: {Reason}. Its units go to others.", worker.Address, ended.Reason);
            _status.LostWorkers++;
            run.Dispatcher.Remove(worker);
        }
    }

    private void Step(Run run, Action step)
    {
        try
        {
            step();
            if (run.Dispatcher.IsComplete)
            {
                End(run, null);
            }
        }
        catch (Exception fault)
        {
            End(run, fault);
        }
    }

    private void End(Run run, Exception? fault)
    {
        _status.IsReady = false;
        Timers.CancelAll();
        Become(Idle);
        if (fault is null)
        {
            run.Finished.SetResult(run.Dispatcher.ToRecord());
        }
        else
        {
            run.Finished.SetException(fault);
        }
    }

    /// <summary>
    /// Starts the job. A <see cref="Status.Failure"/> ends it early. Once it has finished, the job is left alone.
    /// </summary>
    public sealed record Run(Dispatcher Dispatcher, Welcome Welcome, ByteStore Input, bool HasEmbeddedWorker)
    {
        public TaskCompletionSource<RunRecord> Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    public sealed record Dismiss(Dismissal Reason)
    {
        public TaskCompletionSource AllLeft { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record Tick;
}
