using Akka.Actor;
using Akka.Remote;
using Serilog;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Worker.Actors;

/// <summary>What one session of a worker needs.</summary>
/// <param name="Coordinator">The coordinator's node, which may be this one.</param>
/// <param name="Node">This node.</param>
/// <param name="Cache">Outlives the session.</param>
/// <param name="Status">Outlives the session.</param>
internal sealed record WorkerSession(Address Coordinator, IClusterNode Node, InputCache Cache, WorkerStatus Status)
{
    /// <summary>Why the worker was dismissed, or null where it lost the coordinator and should try again.</summary>
    public TaskCompletionSource<Dismissal?> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>A worker's side of one session: it knocks, fetches the input, joins the cluster and wakes the slots.</summary>
internal sealed class WorkerActor : ReceiveActor, IWithTimers, IDisposable
{
    private const int KnocksBeforeRestart = 20;
    private const int HeartbeatsToWake = 30;
    private static readonly TimeSpan KnockInterval = TimeSpan.FromMilliseconds(400);

    private readonly WorkerSession _session;
    private readonly bool _isRemote;
    private InputDownload? _download;
    private int _missedHeartbeats;
    private int? _heartbeatsSinceWaking;

    public WorkerActor(WorkerSession session)
    {
        _session = session;
        _isRemote = session.Coordinator != session.Node.SelfAddress;
        Knocking();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private HostPort Coordinator => ClusterNode.Describe(_session.Coordinator);

    public static Props Props(WorkerSession session) => Akka.Actor.Props.Create<WorkerActor>(session);

    public void Dispose() => _download?.Dispose();

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(AssociationEvent));
        Context.System.EventStream.Subscribe(Self, typeof(Akka.Event.Error));
        Self.Tell(new Tick());
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), KnockInterval);
    }

    protected override void PreRestart(Exception reason, object message) => _session.Ended.TrySetException(reason);

    protected override void PostRestart(Exception reason) => Context.Stop(Self);

    protected override void PostStop()
    {
        Dispose();
        _session.Status.Slots = 0;
        _session.Ended.TrySetResult(null);
    }

    /// <summary>Akka.NET logs a failed allocation and goes on without the message, for which the other side would wait for ever.</summary>
    private void WatchMemory() => Receive<Akka.Event.Error>(error =>
    {
        if (MemoryShortage.IsBehind(error.Cause))
        {
            Fail(error.Cause.GetBaseException());
        }
    });

    private void Knocking()
    {
        var coordinator = Context.ActorSelection(new RootActorPath(_session.Coordinator) / "user" / Session.CoordinatorName);
        var (isConnected, hasConnected, ignoredKnocks) = (false, false, 0);
        Receive<Tick>(_ =>
        {
            coordinator.Tell(new Hello(Session.Version));
            if (hasConnected && ++ignoredKnocks == KnocksBeforeRestart)
            {
                StartAnew(isConnected);
            }
        });
        Receive<AssociationEvent>(change => hasConnected |= isConnected = change is AssociatedEvent);
        Receive<Standby>(_ =>
        {
            ignoredKnocks = 0;
            _session.Status.HeardCoordinator();
        });
        Receive<Refused>(refused => Fail(new RunStoppedException($"{Coordinator} refused this worker. {refused.Reason}")));
        Receive<Dismissed>(dismissed => End(dismissed.Reason));
        Receive<Drain>(_ => End(Dismissal.Drained));
        Receive<Welcome>(job => Become(() => InSession(job, Sender)));
        WatchMemory();
    }

    /// <summary>
    /// A coordinator that wakes to several handshakes from one worker can be left with a connection that stays open and delivers
    /// nothing. Only a new actor system ends that.
    /// </summary>
    private void StartAnew(bool isConnected)
    {
        if (isConnected && !_session.Status.HasWarnedOfSilence)
        {
            _session.Status.HasWarnedOfSilence = true;
            Log("coordinator-not-answering").Warning(
                "{Coordinator} is there but does not answer, so this worker keeps connecting anew. "
                + "Spell --join as the coordinator prints it.", Coordinator);
        }

        End(null);
    }

    private void InSession(Welcome job, IActorRef link)
    {
        Receive<Tick>(_ => Beat(link));
        Receive<Heartbeat>(_ => Heard());
        Receive<DisassociatedEvent>(broken => broken.RemoteAddress == _session.Coordinator, _ => Lose("the connection closed"));
        Receive<InputChunk>(chunk =>
        {
            Heard();
            _session.Status.Count(chunk);
            _download!.Add(chunk);
            Fetch(job);
        });
        Receive<SlotThread[]>(threads => Wake(job, link, threads));
        Receive<SlotActor.Awake>(_ => _session.Status.Slots++);
        Receive<Status.Failure>(failure => Fail(failure.Cause));
        Receive<Drain>(_ => link.Tell(new Draining()));
        Receive<Dismissed>(dismissed => End(dismissed.Reason));
        WatchMemory();

        Heard();
        Timers.CancelAll();
        if (_isRemote)
        {
            Log("session-opened")
                .Information("Joined {Coordinator} as {Address}.", Coordinator, ClusterNode.Describe(_session.Node.SelfAddress));
            Timers.StartPeriodicTimer(nameof(Tick), new Tick(), Session.HeartbeatInterval);
        }

        if (_session.Cache.Find(job) is { } loading)
        {
            loading.PipeTo(Self);
            return;
        }

        Log("receiving-data").Information("Receiving {Bytes:N0} bytes of data.", job.InputLength);
        _session.Cache.Dispose();
        _download = new InputDownload(job, link.Tell);
        Fetch(job);
    }

    private void Fetch(Welcome job)
    {
        if (_download!.Advance() is { } input)
        {
            _session.Cache.Load(job, input, isBorrowed: false).PipeTo(Self);
        }
    }

    private void Wake(Welcome job, IActorRef link, SlotThread[] threads)
    {
        Log("slots-ready").Information("Working with {Slots} slot(s).", threads.Length);
        _heartbeatsSinceWaking = 0;
        if (_isRemote)
        {
            // Only now: a member whose gossip queues behind a download would hold up the admission of others.
            _session.Node.Join(_session.Coordinator);
        }

        for (var slot = 0; slot < threads.Length; slot++)
        {
            _session.Node.Region.Tell(
                SlotSharding.To(job.Worker, slot, new SlotActor.Wake(slot, threads[slot], link, _session.Status)));
        }
    }

    private void Beat(IActorRef link)
    {
        link.Tell(new Heartbeat());
        if (++_missedHeartbeats > Session.SilenceLimit)
        {
            Lose("it fell silent");
        }
        else if (_session.Status.Slots == 0 && ++_heartbeatsSinceWaking > HeartbeatsToWake)
        {
            Lose("its cluster did not admit this worker");
        }
    }

    /// <summary>The embedded worker leaves the talking to its coordinator.</summary>
    private ILogger Log(string code) => _isRemote ? Logs.Coded(code) : Serilog.Core.Logger.None;

    private void Heard()
    {
        _missedHeartbeats = 0;
        _session.Status.HeardCoordinator();
    }

    private void Lose(string reason)
    {
        Log("coordinator-lost").Warning("Lost the coordinator: {Reason}.", reason);
        End(null);
    }

    private void End(Dismissal? reason)
    {
        _session.Ended.TrySetResult(reason);
        Context.Stop(Self);
    }

    private void Fail(Exception cause)
    {
        _session.Ended.TrySetException(cause);
        Context.Stop(Self);
    }

    /// <summary>Finish the running units, take no more, and end.</summary>
    public sealed record Drain;

    private sealed record Tick;
}
