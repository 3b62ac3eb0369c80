using Akka.Actor;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>What the actors need of Akka.Cluster, so that they can be tested without a network.</summary>
internal interface IClusterNode
{
    Address SelfAddress { get; }

    /// <summary>The slots' shard region.</summary>
    IActorRef Region { get; }

    void Join(Address coordinator);

    /// <summary>Downs every member but these and this node.</summary>
    void DownAllBut(IEnumerable<Address> alive);
}
