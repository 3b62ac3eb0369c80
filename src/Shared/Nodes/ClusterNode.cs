using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Hosting;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.DistributedData;
using Akka.Hosting;
using Akka.Logger.Serilog;
using Akka.Remote.Hosting;
using Microsoft.Extensions.DependencyInjection;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Shared.Nodes;

internal enum NodeRole
{
    Coordinator,
    Worker,
}

/// <summary>An actor system with remoting, membership and the slots' shard region.</summary>
internal sealed class ClusterNode(ActorSystem system, IActorRef region) : IHostedNode
{
    public const string SystemName = "vgpencr";

    private static readonly TimeSpan LongestClosing = TimeSpan.FromSeconds(5);

    private readonly Cluster _cluster = Cluster.Get(system);

    public ActorSystem System => system;

    public IActorRef Region => region;

    public HostPort Address => Describe(SelfAddress);

    public Address SelfAddress => _cluster.SelfAddress;

    /// <summary>The scheme is this node's own, which depends on TLS.</summary>
    public Address AddressOf(HostPort node) => SelfAddress.WithHost(node.Host).WithPort(node.Port);

    public static HostPort Describe(Address address) => new(address.Host ?? "", address.Port ?? 0);

    /// <summary>A coordinator forms its cluster at once. A worker joins when it has been welcomed.</summary>
    public static async Task<ClusterNode> StartAsync(NodeRole role, NodeAddress address, TlsIdentity? tls, Props slot)
    {
        AkkaTuning.ReservePoolThreads();
        var system = Create(role, address, tls);
        if (role == NodeRole.Coordinator)
        {
            var cluster = Cluster.Get(system);
            cluster.Join(cluster.SelfAddress);
        }

        return new ClusterNode(system, await SlotSharding.StartRegionAsync(system, slot));
    }

    public void Join(Address coordinator) => _cluster.Join(coordinator);

    public void DownAllBut(IEnumerable<Address> alive)
    {
        var members = _cluster.State.Members.Where(member => member.Status != MemberStatus.Down).Select(member => member.Address);
        members.Except(alive.Append(SelfAddress)).ToList().ForEach(_cluster.Down);
    }

    /// <summary>Closes the connections without leaving the cluster first, which would take rounds of gossip.</summary>
    public async ValueTask DisposeAsync() => await Task.WhenAny(system.Terminate(), Task.Delay(LongestClosing));

    /// <summary>As <see cref="DisposeAsync"/>, but on this thread.</summary>
    public void Close() => Task.WaitAny([system.Terminate()], LongestClosing);

    private static ActorSystem Create(NodeRole role, NodeAddress address, TlsIdentity? tls)
    {
        // No generic host: it would take over the signals and the exit code, and a worker outlives its actor systems.
        var services = new ServiceCollection().AddAkka(SystemName, akka => akka
            .ConfigureLoggers(loggers =>
            {
                loggers.LogLevel = Logs.AkkaLevel;
                loggers.ClearLoggers().AddLogger<SerilogLogger>();
            })
            .WithRemoting(Remoting(address, tls))
            .WithClustering(new ClusterOptions { Roles = [role.ToString().ToLowerInvariant()] })
            .WithCustomSerializer("vgpencr", [typeof(IWireMessage)], system => new WireSerializer(system))
            .WithSerializerLockdown()
            .AddHocon(AkkaTuning.For(role), HoconAddMode.Prepend)
            .AddHocon(ClusterSharding.DefaultConfig(), HoconAddMode.Append)
            .AddHocon(DistributedData.DefaultConfig(), HoconAddMode.Append)
            .AddHocon(ClusterSingleton.DefaultConfig(), HoconAddMode.Append));
        try
        {
            return services.BuildServiceProvider().GetRequiredService<ActorSystem>();
        }
        catch (Exception fault) when (SocketFaultBehind(fault) is { } cause)
        {
            throw new InputException($"{CommandLine.Flag.Listen}: cannot listen on {address.Bound}: {cause.Message}.", fault);
        }
    }

    private static SocketException? SocketFaultBehind(Exception? fault) =>
        fault is null ? null : fault as SocketException ?? SocketFaultBehind(fault.InnerException);

    private static RemoteOptions Remoting(NodeAddress address, TlsIdentity? tls) => new()
    {
        HostName = address.Bound.Address.ToString(),
        Port = address.Bound.Port,
        PublicHostName = address.Name,
        EnableSsl = tls is not null,
        Ssl = tls is null ? new SslOptions() : new SslOptions
        {
            X509Certificate = tls.Certificate,
            RequireMutualAuthentication = true,
            SuppressValidation = false,
            CustomValidator = (peer, _, _, _, _) => tls.Trusts(peer),
        },
    };
}
