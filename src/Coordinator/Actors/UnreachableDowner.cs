using Akka.Actor;
using Akka.Cluster;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>Downs every unreachable worker. No brain can split, because only the coordinator's side can do any work.</summary>
internal sealed class UnreachableDowner : ReceiveActor
{
    private readonly Cluster _cluster = Cluster.Get(Context.System);

    public UnreachableDowner() =>
        Receive<ClusterEvent.UnreachableMember>(
            unreachable => unreachable.Member.Address != _cluster.SelfAddress,
            unreachable => _cluster.Down(unreachable.Member.Address));

    public static Props Props { get; } = Props.Create<UnreachableDowner>();

    protected override void PreStart() => _cluster.Subscribe(Self, typeof(ClusterEvent.UnreachableMember));
}
