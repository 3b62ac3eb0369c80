using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.TestKit;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests.Actors;

/// <summary>Actors among probes, with no network, and with timers that run only when the test advances the clock.</summary>
public abstract class ActorTest : Akka.TestKit.Xunit2.TestKit
{
    private const string Settings = """
        akka.scheduler.implementation = "Akka.TestKit.TestScheduler, Akka.TestKit"
        akka.test.single-expect-default = 60s
        akka.loglevel = OFF
        """;

    protected ActorTest()
        : base(Settings)
    {
        Region = CreateTestProbe();
        Node = new FakeNode(Region, CreateTestProbe());
    }

    internal TestProbe Region { get; }

    internal FakeNode Node { get; }

    internal static Address AddressOf(string host) => new("akka.tcp", "vgpencr", host, 7400);

    /// <summary>The probe, as an actor of another machine.</summary>
    internal static IActorRef Remote(TestProbe probe, string host) => new RemoteProbe(probe, new RootActorPath(AddressOf(host)) / "peer");

    internal void Advance(TimeSpan time) => ((TestScheduler)Sys.Scheduler).Advance(time);

    /// <summary>Returns once the actor has handled all that it was sent, so that a probe's silence then means something.</summary>
    internal void Settle(IActorRef actor)
    {
        var probe = CreateTestProbe();
        actor.Tell(new Identify(0), probe);
        Assert.Equal(actor, probe.ExpectMsg<ActorIdentity>().Subject);
    }

    internal T ExpectForSlot<T>(string entity)
    {
        var envelope = Region.ExpectMsg<ShardingEnvelope>();
        Assert.Equal(entity, envelope.EntityId);
        return Assert.IsType<T>(envelope.Message);
    }

    /// <summary>Tells <see cref="Calls"/> the address that it joins, or the array of those that it keeps.</summary>
    internal sealed record FakeNode(IActorRef Region, TestProbe Calls) : IClusterNode
    {
        public Address SelfAddress { get; init; } = AddressOf("self");

        public void Join(Address coordinator) => Calls.Ref.Tell(coordinator);

        public void DownAllBut(IEnumerable<Address> alive) => Calls.Ref.Tell(alive.ToArray());
    }

    private sealed class RemoteProbe(TestProbe probe, ActorPath path) : MinimalActorRef
    {
        public override ActorPath Path => path;

        public override IActorRefProvider Provider => ((ExtendedActorSystem)probe.Sys).Provider;

        protected override void TellInternal(object message, IActorRef sender) => probe.Ref.Tell(message, sender);
    }
}
