using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.Serialization;
using System.Security.Authentication;
using System.Text;
using Akka.Actor;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Util;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Hosting;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Shared.Protocol;
using VgpencrCluster.Worker.Actors;

namespace VgpencrCluster.Cluster.Tests;

public sealed class SecurityTests : ClusterTest
{
    [SkippableFact]
    public async Task Only_a_worker_with_a_certificate_of_the_same_authority_gets_data_and_work()
    {
        var (ours, theirs) = (MakeCerts("ours"), MakeCerts("theirs"));

        // This one trusts the coordinator, so that it is the coordinator that must refuse.
        var trusting = MakeCerts("trusting");
        File.AppendAllText(Path.Combine(trusting, "ca.crt"), File.ReadAllText(Path.Combine(ours, "ca.crt")));

        var (port, node) = (Machine.FreePort(), new NodeOptions(TlsIdentity.Load(ours)));
        using var relay = new Relay(port);
        var job = new ScriptedJob(5, ScriptedJob.Quick);
        job.Input.Append<byte>(new byte[5_000_000]);
        var run = RunAsync(
            job, new RunOptions { Slots = 0, Node = node, Listen = node.Bind(new HostPort("127.0.0.1", port), Relay.Host) });
        foreach (var options in new string[][] { [], ["--tls", theirs], ["--tls", trusting] })
        {
            var (connections, stranger) =
                (relay.Connections, StartWorker($"{Relay.Host}:{port}", ["--coordinator-timeout", "4", .. options]));
            await stranger.ExitsWithAsync(1, "No word from a coordinator", "--tls");
            Assert.True(relay.Connections > connections, "The worker never reached the coordinator.");
            Assert.Empty(stranger.Events("session-opened"));
        }

        Assert.InRange(relay.BytesToWorkers, 1, 2000 * relay.Connections);
        Assert.Empty(job.Accepted);

        var member = StartWorker($"{Relay.Host}:{port}", "--tls", ours);
        Assert.Equal(5, Assert.Single((await run).Workers).Units);
        Assert.True(relay.BytesToWorkers > 5_000_000);
        await member.ExitsWithAsync(0);
    }

    [Fact]
    public async Task A_tls_client_that_shows_no_certificate_is_cut_off_at_the_handshake()
    {
        var identity = TlsIdentity.Load(MakeCerts("certs"));
        await using var runner = JobRunner.Start(Listening with { Node = new NodeOptions(identity) });
        var port = (await runner.AddressAsync()).Port;

        async Task<bool> StaysOpenAsync(bool showsCertificate, TimeSpan patience)
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, port);
            await using var tls = new SslStream(client.GetStream(), false, (_, peer, _, _) => identity.Certificate.Equals(peer));
            try
            {
                await tls.AuthenticateAsClientAsync(
                    "node", showsCertificate ? [identity.Certificate] : null, checkCertificateRevocation: false);
                return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(patience) > 0;
            }
            catch (Exception fault) when (fault is TimeoutException or IOException or AuthenticationException)
            {
                return fault is TimeoutException;
            }
        }

        // Remoting itself closes a silent connection after 15 s.
        Assert.True(await StaysOpenAsync(showsCertificate: true, TimeSpan.FromSeconds(1)));
        Assert.False(await StaysOpenAsync(showsCertificate: false, TimeSpan.FromSeconds(10)));
    }

    [Fact]
    public void Certs_keeps_its_key_private_and_overwrites_nothing()
    {
        var folder = MakeCerts("certs");

        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Path.Combine(folder, "tls.key")));
        }

        Tool.Vgpencr("certs", "--out", folder).Refused("ca.crt exists already");
    }

    [Fact]
    public void A_tls_folder_that_cannot_work_is_refused_at_the_start()
    {
        var mixed = MakeCerts("mixed");
        File.Copy(Path.Combine(MakeCerts("other"), "ca.crt"), Path.Combine(mixed, "ca.crt"), overwrite: true);
        var coordinator = $"127.0.0.1:{Machine.FreePort()}";

        Tool.Run(WorkerCommand(coordinator, "--tls", mixed)).Refused("--tls", "another authority");
        Tool.Run(WorkerCommand(coordinator, "--tls", Scratch["absent"])).Refused("--tls", "ca.crt");
    }

    [Fact]
    public void Listening_beyond_loopback_needs_tls_or_insecure()
    {
        var everywhere = new HostPort("0.0.0.0", 7400);

        Assert.Contains("--insecure", Assert.Throws<Core.InputException>(() => new NodeOptions().Bind(everywhere)).Message);
        Assert.Equal(
            new NodeAddress(new IPEndPoint(IPAddress.Any, 7400), "head"),
            new NodeOptions(Insecure: true).Bind(everywhere, "head"));
    }

    [Fact]
    public async Task No_serializer_builds_a_type_that_a_peer_names()
    {
        await using var node = await ClusterNode.StartAsync(NodeRole.Coordinator, Listening.Listen, tls: null, SlotActor.Props);
        var system = (ExtendedActorSystem)node.System;
        var named = new TimeoutException("Any type would do.");
        var (failure, recreate) = (new Status.Failure(named), new Recreate(named));
        var misc = new MiscMessageSerializer(system);
        (int Id, string Manifest, byte[] Bytes)[] messages =
        [
            (1, "", Encoding.UTF8.GetBytes("""{"$type":"System.Text.StringBuilder, System.Private.CoreLib"}""")),
            (16, misc.Manifest(failure), misc.ToBinary(failure)),
            (22, typeof(Recreate).TypeQualifiedName(), new SystemMessageSerializer(system).ToBinary(recreate)),
            .. new[] { 2, 3, 9, 11, 12, 15, 30, 36 }.Select(id => (id, "", Array.Empty<byte>())),
        ];

        Assert.All(messages, message => Assert.Contains(
            "is closed",
            Assert.Throws<SerializationException>(() =>
                system.Serialization.Deserialize(message.Bytes, message.Id, message.Manifest)).Message));

        // A new release of Akka.NET may bring a serializer that has to be looked at.
        string[] known =
        [
            "akka-cluster", "akka-containers", "akka-data-replication", "akka-misc", "akka-replicated-data", "akka-sharding",
            "akka-singleton", "akka-system-msg", "bytes", "daemon-create", "json", "primitive", "proto", "reliable-delivery",
            "akka-cluster-client", "akka-pubsub", "akka-stream-ref",
        ];
        Assert.Empty(
            system.Settings.Config.GetConfig("akka.actor.serializers").AsEnumerable().Select(entry => entry.Key).Except(known));
    }

    [Fact]
    public async Task A_worker_of_another_version_is_refused_with_both_versions()
    {
        // A copy of the worker whose version differs in the first digit.
        var other = "9" + Session.Version[1..];
        var copy = Directory.CreateDirectory(Scratch["other"]).FullName;
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        }

        var library = Path.Combine(copy, Path.GetFileName(typeof(Session).Assembly.Location));
        var text = Encoding.Latin1.GetString(File.ReadAllBytes(library));
        File.WriteAllBytes(library, Encoding.Latin1.GetBytes(text.Replace(Session.Version, other, StringComparison.Ordinal)));

        await using var runner = JobRunner.Start(Listening);
        var command = WorkerCommand(await runner.AddressAsync());
        command.ArgumentList[0] = Path.Combine(copy, "vgpencr-worker.dll");
        await Start(command).ExitsWithAsync(1, "refused this worker", Session.Version, other);
    }
}
