using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Hosting;
using Akka.Remote.Serialization;
using Akka.Serialization;
using Akka.Util;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>
/// Closes each serializer of Akka.NET that builds whatever type a peer names. The peer chooses the serializer by its
/// number, so it is not enough to send with another: each of these must be replaced under its own number.
/// </summary>
internal static class SerializerLockdown
{
    private static readonly (string Name, int Id)[] Unneeded =
    [
        ("proto", 2), ("daemon-create", 3), ("akka-pubsub", 9), ("akka-replicated-data", 11), ("akka-data-replication", 12),
        ("akka-cluster-client", 15), ("akka-stream-ref", 30), ("reliable-delivery", 36),
    ];

    public static string NoJson => $"akka.actor.serializers.json = \"{typeof(ClosedJson).AssemblyQualifiedName}\"";

    public static AkkaConfigurationBuilder WithSerializerLockdown(this AkkaConfigurationBuilder akka)
    {
        foreach (var (name, id) in Unneeded)
        {
            akka.WithCustomSerializer(name, [], system => new Closed(system, id));
        }

        return akka
            .WithCustomSerializer("akka-misc", [], system => new WatchHeartbeatsOnly(system))
            .WithCustomSerializer("akka-system-msg", [], system => new DeathWatchOnly(system))
            .AddHocon(NoJson, HoconAddMode.Prepend);
    }

    private static SerializationException Refusal(int id, string manifest) => new($"Serializer {id} is closed to '{manifest}'.");

    private class Closed(ExtendedActorSystem system, int id) : SerializerWithStringManifest(system)
    {
        public override int Identifier => id;

        public override string Manifest(object o) => o.GetType().Name;

        public override byte[] ToBinary(object obj) => throw Refusal(id, Manifest(obj));

        public override object FromBinary(byte[] bytes, string manifest) => throw Refusal(id, manifest);
    }

    /// <summary>Named in the configuration, so that the JSON library is never even loaded.</summary>
    private sealed class ClosedJson : Closed
    {
        public ClosedJson(ExtendedActorSystem system, Config _)
            : base(system, id: 1)
        {
        }
    }

    /// <summary>The full serializer also carries exceptions and routers, by type name.</summary>
    private sealed class WatchHeartbeatsOnly(ExtendedActorSystem system) : SerializerWithStringManifest(system)
    {
        private readonly MiscMessageSerializer _full = new(system);

        public override int Identifier => _full.Identifier;

        public override string Manifest(object o) => _full.Manifest(o);

        public override byte[] ToBinary(object obj) => _full.ToBinary(obj);

        public override object FromBinary(byte[] bytes, string manifest) =>
            manifest is "RWHB" or "RWHR" ? _full.FromBinary(bytes, manifest) : throw Refusal(Identifier, manifest);
    }

    /// <summary>The other system messages carry exceptions, by type name.</summary>
    private sealed class DeathWatchOnly(ExtendedActorSystem system) : SerializerWithStringManifest(system)
    {
        private static readonly Dictionary<string, Type> Allowed =
            new[] { typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification) }
                .ToDictionary(type => type.TypeQualifiedName());

        private readonly SystemMessageSerializer _full = new(system);

        public override int Identifier => _full.Identifier;

        public override string Manifest(object o) => o.GetType().TypeQualifiedName();

        public override byte[] ToBinary(object obj) => _full.ToBinary(obj);

        public override object FromBinary(byte[] bytes, string manifest) =>
            Allowed.TryGetValue(manifest, out var type) ? _full.FromBinary(bytes, type) : throw Refusal(Identifier, manifest);
    }
}
