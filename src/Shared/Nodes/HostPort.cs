using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>An address as users write it. Port 0 stands for any free port.</summary>
internal sealed record HostPort(string Host, int Port)
{
    public static HostPort AnyLoopbackPort { get; } = new("127.0.0.1", 0);

    /// <summary>Stands for every interface of the machine, and so is no name that a peer could dial.</summary>
    public bool IsWildcard => Host is "0.0.0.0" or "[::]";

    public static HostPort Parse(string text, int leastPort)
    {
        var colon = text.LastIndexOf(':');
        return colon > 0
            && IsHost(text[..colon])
            && int.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            && port >= leastPort && port <= IPEndPoint.MaxPort
            ? new HostPort(ParseHost(text[..colon]), port)
            : throw new FormatException("HOST:PORT, such as 127.0.0.1:7400");
    }

    /// <summary>Remoting compares hosts as text, so the usual spellings of one host become the same.</summary>
    public static string ParseHost(string text) =>
        !IsHost(text) ? throw new FormatException("a host name or an IP address")
        : text.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? AnyLoopbackPort.Host
        : text.ToLowerInvariant();

    /// <summary>Throws a <see cref="SocketException"/> where the name is unknown.</summary>
    public IPAddress Resolve() =>
        IPAddress.TryParse(Host, out var address)
            ? address
            : Dns.GetHostAddresses(Host).MinBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                ?? throw new SocketException((int)SocketError.HostNotFound);

    public override string ToString() => $"{Host}:{Port}";

    private static bool IsHost(string text) =>
        Uri.CheckHostName(text) switch
        {
            UriHostNameType.Unknown => false,
            UriHostNameType.IPv6 => text[0] == '[',
            _ => true,
        };
}
