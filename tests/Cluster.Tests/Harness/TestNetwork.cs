using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Hosts in network namespaces, on a bridge in the first one's. Nothing leads out, and no name goes to DNS.</summary>
internal sealed class TestNetwork : IDisposable
{
    private readonly string _prefix = "vgpencr-" + Guid.NewGuid().ToString("N")[..8];
    private readonly ScratchFolder _files;
    private int _hosts;

    public TestNetwork(int hosts)
    {
        Machine.RequireRoot("ip");
        _files = new ScratchFolder();
        _files.Write("hosts", "127.0.0.1 localhost\n");
        _files.Write("nsswitch.conf", "passwd: files\ngroup: files\nhosts: files\n");
        while (_hosts < hosts)
        {
            AddHost();
        }
    }

    /// <summary>In a range that is reserved for documentation.</summary>
    public static string AddressOf(int host) => $"192.0.2.{host + 1}";

    /// <summary>Any thread may call it. No address is given out twice.</summary>
    public int AddHost()
    {
        var host = Interlocked.Increment(ref _hosts) - 1;
        Machine.Run("ip", "netns", "add", Namespace(host));
        Assert.True(host < 254, "The network has no address left.");
        var kind = host == 0 ? "address 02:00:00:00:00:01 type bridge" : $"type veth peer name to{host} netns {Namespace(0)}";
        Ip(host, "link set lo up", $"link add eth0 {kind}", $"address add {AddressOf(host)}/24 dev eth0", "link set eth0 up");
        if (host > 0)
        {
            Ip(0, $"link set to{host} master eth0 up");
        }

        return host;
    }

    /// <summary>Points the network's one name at a host, also for processes that are running.</summary>
    public void Name(int host, string name) => _files.Write("hosts", $"127.0.0.1 localhost\n{AddressOf(host)} {name}\n");

    /// <summary>The command gets its own mounts, in which the network's names, or those of a hosts file, replace the machine's.</summary>
    public ProcessStartInfo On(int host, ProcessStartInfo start, string names = null) => start
        .Under(
            "sh", "-ec", """mount --bind "$0" /etc/nsswitch.conf; mount --bind "$1" /etc/hosts; shift; exec "$@" """,
            _files["nsswitch.conf"], names ?? _files["hosts"])
        .Under("unshare", "--mount", "--propagation", "private")
        .Under("ip", "netns", "exec", Namespace(host));

    /// <summary>For requests that the test itself makes, as if from that host.</summary>
    public SocketsHttpHandler HttpFrom(int host) => NamespaceSockets.Handler(Namespace(host));

    /// <summary>Drops the host's packets silently, both ways, so that no connection is closed. It still reaches its companions.</summary>
    public void CutOff(int host, params IEnumerable<int> companions)
    {
        var reached = string.Join(", ", companions.Append(host).Distinct().Select(AddressOf));
        Nft(host, $$"""
            add table inet cut
            add chain inet cut in { type filter hook input priority 0; }
            add chain inet cut out { type filter hook output priority 0; }
            add rule inet cut in iifname eth0 ip saddr != { {{reached}} } drop
            add rule inet cut out oifname eth0 ip daddr != { {{reached}} } drop
            """);
    }

    public void Heal(int host) => Nft(host, "delete table inet cut");

    /// <summary>Limits what the host sends, and loses none of it.</summary>
    public void Throttle(int host, long bytesPerSecond) => Machine.Run(
        "tc", ["-n", Namespace(host), .. $"qdisc replace dev eth0 root tbf rate {bytesPerSecond}bps burst 16k limit 4m".Split(' ')]);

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

    private void Ip(int host, params string[] commands) => Feed(string.Join('\n', commands), "-n", Namespace(host), "-batch", "-");

    private void Nft(int host, string rules) => Feed(rules, "netns", "exec", Namespace(host), "nft", "-f", "-");

    private static void Feed(string lines, params string[] arguments) =>
        Tool.Run(new ProcessStartInfo("ip", arguments), Encoding.UTF8.GetBytes(lines + "\n")).Succeeded();
}
