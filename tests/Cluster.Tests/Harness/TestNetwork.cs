using System.Diagnostics;
using System.Net.Sockets;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Hosts in network namespaces, on a bridge in the first one's. Nothing leads out, and no name goes to DNS.</summary>
internal sealed class TestNetwork : IDisposable
{
    private readonly string _prefix = "vgpencr-" + Guid.NewGuid().ToString("N")[..8];
    private readonly ScratchFolder _files;
    private readonly int _hosts;

    public TestNetwork(int hosts)
    {
        Machine.RequireRoot("ip");
        (_hosts, _files) = (hosts, new ScratchFolder());
        _files.Write("hosts", "127.0.0.1 localhost\n");
        _files.Write("nsswitch.conf", "passwd: files\ngroup: files\nhosts: files\n");
        for (var host = 0; host < hosts; host++)
        {
            Machine.Run("ip", "netns", "add", Namespace(host));
            Ip(host, "link set lo up");
            var kind = host == 0 ? "address 02:00:00:00:00:01 type bridge" : $"type veth peer name to{host} netns {Namespace(0)}";
            Ip(host, $"link add eth0 {kind}");
            Ip(host, $"address add {AddressOf(host)}/24 dev eth0");
            Ip(host, "link set eth0 up");
            if (host > 0)
            {
                Ip(0, $"link set to{host} master eth0 up");
            }
        }
    }

    /// <summary>In a range that is reserved for documentation.</summary>
    public static string AddressOf(int host) => $"192.0.2.{host + 1}";

    /// <summary>Points the network's one name at a host, also for processes that are running.</summary>
    public void Name(int host, string name) => _files.Write("hosts", $"127.0.0.1 localhost\n{AddressOf(host)} {name}\n");

    /// <summary>The command gets its own mounts, in which the network's names replace the machine's.</summary>
    public ProcessStartInfo On(int host, ProcessStartInfo start) => start
        .Under("sh", "-ec", """for f in hosts nsswitch.conf; do mount --bind "$0/$f" /etc/$f; done; exec "$@" """, _files.Root)
        .Under("unshare", "--mount", "--propagation", "private")
        .Under("ip", "netns", "exec", Namespace(host));

    /// <summary>For requests that the test itself makes, as if from that host.</summary>
    public SocketsHttpHandler HttpFrom(int host) => NamespaceSockets.Handler(Namespace(host));

    /// <summary>Drops the host's packets silently, both ways, so that no connection is closed.</summary>
    public void CutOff(int host) => Nft(host, """
        add table inet cut
        add chain inet cut in { type filter hook input priority 0; }
        add chain inet cut out { type filter hook output priority 0; }
        add rule inet cut in iifname eth0 drop
        add rule inet cut out oifname eth0 drop
        """);

    public void Heal(int host) => Nft(host, "delete table inet cut");

    public void Dispose()
    {
        for (var host = 0; host < _hosts; host++)
        {
            Machine.Run("ip", "netns", "delete", Namespace(host));
        }

        _files.Dispose();
    }

    /// <summary>For a server or a connection of the test itself, as if on that host.</summary>
    public Socket SocketOn(int host, SocketType type = SocketType.Stream) => NamespaceSockets.Open(Namespace(host), type);

    private string Namespace(int host) => $"{_prefix}-{host}";

    private void Ip(int host, string command) => Machine.Run("ip", ["-n", Namespace(host), .. command.Split(' ')]);

    private void Nft(int host, string rules) =>
        Machine.Run("ip", "netns", "exec", Namespace(host), "nft", "-f", _files.Write("rules.nft", rules + "\n"));
}
