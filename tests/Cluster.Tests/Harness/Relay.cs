using System.Net;
using System.Net.Sockets;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Stands between workers and a coordinator on loopback, to count what the coordinator sends or to hold it up.</summary>
internal sealed class Relay : IDisposable
{
    /// <summary>For --advertise, since the relay must have the coordinator's port.</summary>
    public const string Host = "127.0.0.2";

    private readonly CancellationTokenSource _closing = new();
    private readonly TcpListener _listener;
    private long _bytesToWorkers;
    private long _limit = long.MaxValue;
    private int _connections;

    public Relay(int port)
    {
        Skip.If(OperatingSystem.IsMacOS(), "macOS has only one loopback address.");
        _listener = new TcpListener(IPAddress.Parse(Host), port);
        _listener.Start();
        _ = AcceptAsync(port);
    }

    public long BytesToWorkers => Volatile.Read(ref _bytesToWorkers);

    /// <summary>Those that reached the coordinator.</summary>
    public int Connections => Volatile.Read(ref _connections);

    /// <summary>A connection that passes this total passes nothing more to its worker.</summary>
    public long Limit { get => Volatile.Read(ref _limit); set => Volatile.Write(ref _limit, value); }

    public int BytesPerSecond { get; init; } = int.MaxValue;

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync(int port)
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(_closing.Token), port);
        }
    }

    private async Task ServeAsync(TcpClient worker, int port)
    {
        using (worker)
        using (var coordinator = new TcpClient { NoDelay = worker.NoDelay = true })
        {
            await coordinator.ConnectAsync(IPAddress.Loopback, port, _closing.Token);
            Interlocked.Increment(ref _connections);
            await Task.WhenAny(
                worker.GetStream().CopyToAsync(coordinator.GetStream(), _closing.Token), PassAsync(coordinator, worker));
        }
    }

    private async Task PassAsync(TcpClient coordinator, TcpClient worker)
    {
        var (buffer, isHeld) = (new byte[1 << 14], false);
        while (await coordinator.GetStream().ReadAsync(buffer, _closing.Token) is var count and > 0)
        {
            if (!(isHeld |= BytesToWorkers >= Limit))
            {
                await worker.GetStream().WriteAsync(buffer.AsMemory(0, count), _closing.Token);
                Interlocked.Add(ref _bytesToWorkers, count);
                await Task.Delay(TimeSpan.FromSeconds((double)count / BytesPerSecond), _closing.Token);
            }
        }
    }
}
