using System.Net;
using System.Net.Sockets;
using System.Text;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Keeps the TCP packets that two hosts of a test's network get from each other.</summary>
internal sealed class PacketCapture : IDisposable
{
    private const int SourceAt = 12;

    private readonly StringBuilder _text = new();
    private readonly Socket[] _sockets;

    public PacketCapture(TestNetwork network, int host, int peer)
    {
        _sockets = [network.SocketOn(host, SocketType.Raw), network.SocketOn(peer, SocketType.Raw)];
        _ = Task.Run(() => KeepAsync(_sockets[0], peer));
        _ = Task.Run(() => KeepAsync(_sockets[1], host));
    }

    /// <summary>A character for each byte.</summary>
    public string Text
    {
        get
        {
            lock (_text)
            {
                return $"{_text}";
            }
        }
    }

    public void Dispose() => Array.ForEach(_sockets, socket => socket.Dispose());

    private async Task KeepAsync(Socket socket, int sender)
    {
        var (packet, source) = (new byte[1 << 16], IPAddress.Parse(TestNetwork.AddressOf(sender)).GetAddressBytes());
        socket.ReceiveBufferSize = 1 << 22;
        while (await socket.ReceiveAsync(packet) is var count)
        {
            lock (_text)
            {
                _text.Append(packet.AsSpan(SourceAt).StartsWith(source) ? Encoding.Latin1.GetString(packet, 0, count) : "");
            }
        }
    }
}
