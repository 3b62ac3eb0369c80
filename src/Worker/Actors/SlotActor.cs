using Akka.Actor;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Computing;

namespace VgpencrCluster.Worker.Actors;

/// <summary>The sharded entity of one slot. It passes orders to the slot's thread, and the answers back.</summary>
internal sealed class SlotActor : ReceiveActor
{
    private readonly List<(int Unit, CancellationTokenSource Cancellation)> _held = [];
    private IActorRef _worker = ActorRefs.Nobody;

    public SlotActor() => Receive<Wake>(wake => Become(() => Working(wake)));

    public static Props Props { get; } = Props.Create<SlotActor>();

    protected override void PreRestart(Exception reason, object message)
    {
        _worker.Tell(new Status.Failure(reason));
        base.PreRestart(reason, message);
    }

    protected override void PostStop() => _held.ForEach(held => held.Cancellation.Cancel());

    private void Working(Wake wake)
    {
        var self = Self;
        var isRemote = wake.Link.Path.Address.HasGlobalScope;
        var channel = new SlotChannel(message => wake.Link.Tell(message, ActorRefs.NoSender), isRemote);
        _worker = Sender;
        _worker.Tell(new Awake());
        channel.Send(new SlotReady(wake.Slot));

        Receive<Answered>(answered =>
        {
            // The thread answers in the order of the orders.
            _held[0].Cancellation.Dispose();
            _held.RemoveAt(0);
            wake.Status.Count(answered.Answer);
            if (isRemote && answered.Answer is UnitFailed { Fault: not WorkerFault.None } failed && wake.Status.IsNewFault(failed.Cause))
            {
                Logs.Coded("unit-returned").Warning("This worker hands back unit {Unit}. {Cause:l}", failed.Unit, failed.Cause);
            }

            channel.Send(answered.Answer);
        });
        Receive<ISlotMessage>(message =>
        {
            switch (channel.Receive(message))
            {
                case RunUnit order:
                    _held.Add((order.Unit, new CancellationTokenSource()));
                    wake.Thread.Enqueue(order, answer => self.Tell(new Answered(answer)), _held[^1].Cancellation.Token);
                    break;
                case CancelUnit cancel:
                    _held.FindLast(held => held.Unit == cancel.Unit).Cancellation?.Cancel();
                    break;
            }
        });
    }

    /// <summary>Sent through the worker's own region, which places the shard there. It never crosses the network.</summary>
    public sealed record Wake(int Slot, SlotThread Thread, IActorRef Link, WorkerStatus Status);

    public sealed record Awake;

    private sealed record Answered(ISlotMessage Answer);
}
