using Akka.Actor;
using Akka.Remote;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>
/// The coordinator's side of one session. It serves the input, cuts and joins large messages, and stops when the worker
/// is gone. It keeps up the heartbeat while the coordinator is busy with a result.
/// </summary>
internal sealed class WorkerLink : ReceiveActor, IWithTimers
{
    private const string Closed = "its connection closed";

    private readonly Dictionary<int, SlotChannel> _channels = [];
    private readonly Setup _setup;
    private int _missedHeartbeats;
    private string _endedBecause = "its messages could not be handled";

    public WorkerLink(Setup setup)
    {
        _setup = setup;
        Receive<Outgoing>(outgoing => Send(outgoing.Message));
        Receive<IWireMessage>(Hear);
        Receive<DisassociatedEvent>(broken => broken.RemoteAddress == setup.Peer.Path.Address, _ => End(Closed));
        Receive<Tick>(_ =>
        {
            setup.Peer.Tell(new Heartbeat());
            if (++_missedHeartbeats > Session.SilenceLimit)
            {
                End($"it was silent for {Session.SilenceLimit} s");
            }
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsRemote => _setup.Peer.Path.Address.HasGlobalScope;

    public static Props Props(Setup setup) => Akka.Actor.Props.Create<WorkerLink>(setup);

    protected override void PreStart()
    {
        if (IsRemote)
        {
            Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
            Timers.StartPeriodicTimer(nameof(Tick), new Tick(), Session.HeartbeatInterval);
        }
    }

    protected override void PostStop() => Context.Parent.Tell(new Ended(_setup.Peer, _endedBecause));

    private void Send(IWireMessage message)
    {
        if (message is ISlotMessage forSlot)
        {
            ChannelOf(forSlot.Slot).Send(forSlot);
        }
        else
        {
            _setup.Peer.Tell(message);
        }
    }

    private void Hear(IWireMessage message)
    {
        _missedHeartbeats = 0;
        if (message is InputRequest request)
        {
            Serve(request);
        }
        else if ((message is ISlotMessage part ? ChannelOf(part.Slot).Receive(part) : message) is { } whole and not Heartbeat)
        {
            Context.Parent.Tell(new Incoming(_setup.Peer, whole));
        }
    }

    /// <summary>The input's owner may dispose it the moment the job ends, and this worker must stay to be dismissed.</summary>
    private void Serve(InputRequest request)
    {
        var chunk = new byte[Math.Min(Session.ChunkBytes, _setup.Input.Length - request.Offset)];
        try
        {
            _setup.Input.Read<byte>(request.Offset, chunk);
        }
        catch (ObjectDisposedException) when (_setup.Job.IsCompleted)
        {
            return;
        }

        if (!_setup.Job.IsCompleted)
        {
            Context.Parent.Tell(new Served(_setup.Peer, chunk.Length));
            _setup.Peer.Tell(new InputChunk(chunk));
        }
    }

    private SlotChannel ChannelOf(int slot)
    {
        if (!_channels.TryGetValue(slot, out var channel))
        {
            _channels[slot] = channel = new SlotChannel(
                message => _setup.Region.Tell(SlotSharding.To(_setup.Worker, slot, message), ActorRefs.NoSender), IsRemote);
        }

        return channel;
    }

    private void End(string reason)
    {
        _endedBecause = reason;
        Context.Stop(Self);
    }

    public sealed record Setup(int Worker, IActorRef Peer, IActorRef Region, ByteStore Input, Task Job);

    public sealed record Outgoing(IWireMessage Message);

    public sealed record Incoming(IActorRef Peer, IWireMessage Message);

    public sealed record Served(IActorRef Peer, int Bytes);

    public sealed record Ended(IActorRef Peer, string Reason)
    {
        public bool IsClosed => Reason == Closed;
    }

    private sealed record Tick;
}
