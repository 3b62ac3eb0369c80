using Akka.Actor;
using Akka.Cluster.Sharding;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>
/// An actor system that nobody can join. It runs the same actors as a <see cref="ClusterNode"/>, but opens no port, and is spared
/// starting remoting, membership and sharding, which take longer than a small job.
/// </summary>
internal sealed class LocalNode : IHostedNode
{
    private LocalNode(ActorSystem system, Props slot)
    {
        System = system;
        Region = system.ActorOf(Props.Create<LocalRegion>(slot), "slots");
    }

    public ActorSystem System { get; }

    public IActorRef Region { get; }

    public Address SelfAddress => Region.Path.Address;

    public static LocalNode Start(Props slot)
    {
        AkkaTuning.ReservePoolThreads();
        return new LocalNode(ActorSystem.Create(ClusterNode.SystemName, AkkaTuning.ForLocalNode()), slot);
    }

    public void Join(Address coordinator) => throw new InvalidOperationException("A local node has no network to join a cluster by.");

    public void DownAllBut(IEnumerable<Address> alive)
    {
        // It is the only member.
    }

    public async ValueTask DisposeAsync() => await System.Terminate();

    /// <summary>As a shard region does, starts an entity at its first message.</summary>
    private sealed class LocalRegion : ReceiveActor
    {
        public LocalRegion(Props entity) => Receive<ShardingEnvelope>(envelope =>
        {
            var child = Context.Child(envelope.EntityId);
            (child.IsNobody() ? Context.ActorOf(entity, envelope.EntityId) : child).Forward(envelope.Message);
        });
    }
}
