using System.Net;
using System.Text;
using Prometheus;
using VgpencrCluster.Core;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>A number for /metrics. By Prometheus' convention, it is a counter if its name ends in "_total".</summary>
internal sealed record Metric(string Name, string Help, Func<double> Value);

/// <summary>Serves /healthz, /readyz and /metrics. It needs no ASP.NET runtime, so the tools run on the base one.</summary>
internal sealed class HealthServer : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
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
            _listener.Prefixes.Add($"http://{(address.IsWildcard ? "+" : address.Host)}:{address.Port}/");
            _listener.Start();
        }
        catch (HttpListenerException fault)
        {
            throw new InputException($"--metrics: cannot listen on {address}: {fault.Message}.", fault);
        }

        _ = Task.Run(ServeAsync);
    }

    public void Dispose() => _listener.Close();

    private static bool IsClosedConnection(Exception fault) =>
        fault is HttpListenerException or IOException or InvalidOperationException;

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
        while (_listener.IsListening)
        {
            try
            {
                await AnswerAsync(await _listener.GetContextAsync());
            }
            catch (Exception fault) when (IsClosedConnection(fault))
            {
                // A client that hung up needs no answer.
            }
        }
    }

    private async Task AnswerAsync(HttpListenerContext request)
    {
        using var response = request.Response;
        var path = request.Request.Url?.AbsolutePath;
        if (path == "/metrics")
        {
            response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
            await _registry.CollectAndExportAsTextAsync(response.OutputStream);
            return;
        }

        var status = path switch
        {
            "/healthz" => HttpStatusCode.OK,
            "/readyz" => _isReady() ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable,
            _ => HttpStatusCode.NotFound,
        };
        response.StatusCode = (int)status;
        response.ContentType = "text/plain";
        await response.OutputStream.WriteAsync(Encoding.ASCII.GetBytes($"{status}\n"));
    }
}
