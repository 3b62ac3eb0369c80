using System.Net;
using System.Net.Sockets;
using System.Text;
using Prometheus;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>A number for /metrics. By Prometheus' convention, it is a counter if its name ends in "_total".</summary>
internal sealed record Metric(string Name, string Help, Func<double> Value);

/// <summary>
/// Serves /healthz, /readyz and /metrics, under any host name. ASP.NET would need a runtime of its own, and HttpListener
/// answers only to the name that it was given, and never to an IPv6 address.
/// </summary>
internal sealed class HealthServer : IDisposable
{
    private const int LongestRequest = 16 << 10;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource _closing = new();
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly TcpListener _listener;
    private readonly Func<bool> _isReady;

    public HealthServer(HostPort address, Func<bool> isReady, IEnumerable<Metric> metrics)
    {
        _isReady = isReady;
        DotNetStats.Register(_registry);
        foreach (var metric in metrics)
        {
            Register(metric);
        }

        try
        {
            var bound = address.Resolve();
            _listener = bound.Equals(IPAddress.IPv6Any) ? TcpListener.Create(address.Port) : new TcpListener(bound, address.Port);
            _listener.Start();
        }
        catch (SocketException fault)
        {
            throw new InputException($"{new Flag("metrics")}: cannot listen on {address}: {fault.Message}.", fault);
        }

        _ = Task.Run(ServeAsync);
    }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private static bool IsClosedConnection(Exception fault) =>
        fault is SocketException or IOException or OperationCanceledException or InvalidOperationException;

    /// <summary>The words of its first line, once all of its head has come.</summary>
    private static async Task<string[]> ReadRequestAsync(Stream connection, CancellationToken cancellation)
    {
        var (head, length) = (new byte[LongestRequest], 0);
        while (head.AsSpan(0, length).IndexOf("\n\r\n"u8) < 0 && head.AsSpan(0, length).IndexOf("\n\n"u8) < 0)
        {
            var count = await connection.ReadAsync(head.AsMemory(length), cancellation);
            length += count > 0 ? count : throw new EndOfStreamException();
        }

        return Encoding.ASCII.GetString(head, 0, Array.IndexOf(head, (byte)'\n')).Split(' ');
    }

    private void Register(Metric metric)
    {
        var factory = Metrics.WithCustomRegistry(_registry);
        Action<double> set = metric.Name.EndsWith("_total", StringComparison.Ordinal)
            ? factory.CreateCounter(metric.Name, metric.Help).IncTo
            : factory.CreateGauge(metric.Name, metric.Help).Set;
        _registry.AddBeforeCollectCallback(() => set(metric.Value()));
    }

    private async Task ServeAsync()
    {
        while (!_closing.IsCancellationRequested)
        {
            try
            {
                _ = AnswerAsync(await _listener.AcceptSocketAsync(_closing.Token));
            }
            catch (Exception fault) when (IsClosedConnection(fault))
            {
                // The client hung up, or the process is short of handles for now.
                await Task.Delay(TimeSpan.FromMilliseconds(100));
            }
        }
    }

    private async Task AnswerAsync(Socket client)
    {
        using var deadline = new CancellationTokenSource(Patience);
        await using var connection = new NetworkStream(client, ownsSocket: true);
        try
        {
            var request = await ReadRequestAsync(connection, deadline.Token);
            var path = request is [_, var target, ..] ? target.Split('?')[0] : "";
            var status = path switch
            {
                "/healthz" or "/metrics" => HttpStatusCode.OK,
                "/readyz" => _isReady() ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable,
                _ => HttpStatusCode.NotFound,
            };
            using var body = new MemoryStream();
            await (path == "/metrics"
                ? _registry.CollectAndExportAsTextAsync(body, deadline.Token)
                : body.WriteAsync(Encoding.ASCII.GetBytes($"{status}\n"), deadline.Token).AsTask());
            var type = path == "/metrics" ? "text/plain; version=0.0.4; charset=utf-8" : "text/plain";
            var head = $"HTTP/1.1 {(int)status} {status}\r\nContent-Type: {type}\r\n"
                + $"Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
            byte[] response = [.. Encoding.ASCII.GetBytes(head), .. request[0] == "HEAD" ? [] : body.ToArray()];
            await connection.WriteAsync(response, deadline.Token);
        }
        catch (Exception fault) when (IsClosedConnection(fault))
        {
            // A client that hung up or dawdles needs no answer.
        }
    }
}
