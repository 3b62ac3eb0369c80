using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>
/// One shard for each session of a worker, and one entity for each of its slots. Hashing slots onto shards would idle
/// cores, and rebalancing would stop running units, so a shard stays on the worker that first asks for it.
/// </summary>
internal static class SlotSharding
{
    public static Task<IActorRef> StartRegionAsync(ActorSystem system, Props slot)
    {
        var sharding = ClusterSharding.Get(system);
        return sharding.StartAsync(
            "slots", slot, sharding.Settings, new BySession(), new StayWithRequester(), PoisonPill.Instance);
    }

    /// <summary>Addresses a message to a slot, for any node's region.</summary>
    public static ShardingEnvelope To(int worker, int slot, object message) => new($"{worker}-{slot}", message);

    /// <summary>The region unpacks envelopes itself, and nothing else is sent to it.</summary>
    private sealed class BySession : IMessageExtractor
    {
        public string? EntityId(object message) => null;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => null;

        public string ShardId(string entityId, object? messageHint = null) => entityId[..entityId.IndexOf('-')];
    }

    private sealed class StayWithRequester : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations) =>
            Task.FromResult(requester);

        public Task<IImmutableSet<string>> Rebalance(
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress) =>
            Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);
    }
}
