using Akka.Actor;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>
/// Runs one job: opens sessions, feeds their messages to the dispatcher, and dismisses the workers. A <see cref="Status.Failure"/>
/// ends the job early. A <see cref="Dismissed"/> after its end is answered with <see cref="AllLeft"/>.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(250);

    private readonly Dictionary<IActorRef, WorkerHandle> _sessions = [];
    private readonly Setup _setup;
    private readonly Dispatcher _dispatcher;
    private readonly Garbage? _garbage;
    private bool _hasHadSession;

    public CoordinatorActor(Setup setup)
    {
        (_setup, _dispatcher) = (setup, setup.Dispatcher);

        // A collection would stop the fits of its own slots too.
        _garbage = setup.Options.HasEmbeddedWorker ? null : new Garbage(24 << 20);
        Running();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsAnyWorkerPreparing =>
        _sessions.Values.Any(worker => worker is { Slots: 0, IsDismissed: false })
        || (_setup.Options.HasEmbeddedWorker && !_hasHadSession);

    public static Props Props(Setup setup) => Akka.Actor.Props.Create<CoordinatorActor>(setup);

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);

    // A restarted link would have forgotten half a message. A stopped one makes its worker start anew.
    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    private void Running()
    {
        Step<Hello>(_ => OpenSession(Sender));
        Step<WorkerLink.Incoming>(incoming =>
        {
            _dispatcher.Handle(_sessions[incoming.Peer], incoming.Message);
            Pass((incoming.Message as IBulkMessage)?.Bytes.Length ?? 0);
        });
        Step<WorkerLink.Served>(served =>
        {
            _sessions[served.Peer].BytesSent += served.Bytes;
            Pass(served.Bytes);
        });
        Step<WorkerLink.Ended>(Lose);
        Step<Tick>(_ =>
        {
            // A member without a session is never coming back, and until it is down it keeps new workers from being admitted.
            // No brain can split, because only the coordinator's side can do any work.
            _setup.Node.DownAllBut(_sessions.Keys.Select(peer => peer.Path.Address));
            _dispatcher.Tick(IsAnyWorkerPreparing);
        });
        Receive<Status.Failure>(abort => End(abort.Cause));
    }

    private void Finished()
    {
        Receive<Hello>(_ => Sender.Tell(new Standby()));
        Receive<WorkerLink.Ended>(ended => _sessions.Remove(ended.Peer));
        Receive<Dismissed>(dismissed => Become(() => Dismissing(dismissed.Reason, Sender)));
    }

    private void Dismissing(Dismissal reason, IActorRef asker)
    {
        foreach (var worker in _sessions.Values)
        {
            worker.Dismiss(reason);
        }

        void ReportIfAllLeft()
        {
            if (!_sessions.Values.Any(worker => worker.IsRemote))
            {
                asker.Tell(new AllLeft());
            }
        }

        ReportIfAllLeft();
        Receive<WorkerLink.Ended>(ended =>
        {
            _sessions.Remove(ended.Peer);
            ReportIfAllLeft();
        });
    }

    private void OpenSession(IActorRef peer)
    {
        if (_sessions.ContainsKey(peer))
        {
            return;
        }

        if (_sessions.Count >= _setup.Options.MostWorkers || (_setup.Options.IsAlone && peer.Path.Address.HasGlobalScope))
        {
            peer.Tell(new Standby());
            return;
        }

        (var id, _hasHadSession) = (_dispatcher.NextWorkerId(), true);
        var link = Context.ActorOf(WorkerLink.Props(new(id, peer, _setup.Node.Region, _setup.Input, _setup.Finished.Task)));
        var address = peer.Path.Address.HasGlobalScope ? ClusterNode.Describe(peer.Path.Address).ToString() : WorkerHandle.Embedded;
        _sessions[peer] = new WorkerHandle(id, address, message => link.Tell(new WorkerLink.Outgoing(message)));
        _sessions[peer].Send(_setup.Welcome with { Worker = id });
    }

    private void Lose(WorkerLink.Ended ended)
    {
        if (_sessions.Remove(ended.Peer, out var worker) && !worker.IsDismissed)
        {
            _dispatcher.Lose(worker, ended.Reason, hasDied: ended.IsClosed);
        }
    }

    /// <summary>Receives a message that may complete the job, or fail it.</summary>
    private void Step<T>(Action<T> handle) => Receive<T>(message =>
    {
        try
        {
            handle(message);
            if (_dispatcher.IsComplete)
            {
                End(null);
            }
        }
        catch (Exception fault)
        {
            End(fault);
        }
    });

    private void End(Exception? fault)
    {
        Timers.CancelAll();
        Become(Finished);
        _ = fault is null ? _setup.Finished.TrySetResult(_dispatcher.ToRecord()) : _setup.Finished.TrySetException(fault);
    }

    /// <summary>The dispatcher is the actor's alone. Once it has finished, it leaves the job and the input alone.</summary>
    public sealed record Setup(IClusterNode Node, RunOptions Options, Dispatcher Dispatcher, Welcome Welcome, ByteStore Input)
    {
        public TaskCompletionSource<RunRecord> Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    public sealed record AllLeft;

    private sealed record Tick;

    /// <summary>Each byte of a large message is copied several times on its way.</summary>
    private void Pass(int bytes)
    {
        if (bytes >= Session.ChunkBytes / 2)
        {
            _garbage?.CollectIfPiledUp();
        }
    }
}
