using System.Net;
using System.Net.Sockets;
using Serilog.Events;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>The options that the coordinator and the worker share.</summary>
internal static class NodeSettings
{
    public const int MostSlots = 4096;

    private static readonly Setting<string?> Tls =
        Setting.LocalPath("tls", "DIR", "Use mutual TLS, with the ca.crt, tls.crt and tls.key in this folder. See 'vgpencr certs'.");

    private static readonly Setting<bool> Insecure =
        Setting.Switch(
            "insecure", "Listen beyond loopback without TLS: whoever reaches the port can get the data and alter results.");

    private static readonly Setting<HostPort?> Metrics =
        Address("metrics", "Serve /healthz, /readyz and Prometheus /metrics over HTTP at this address.", leastPort: 1);

    private static readonly Setting<LogEventLevel> LogLevel = Setting.Choice(
        "log-level",
        "The least severe lines to log. Akka.NET's own lines appear at debug.",
        ("info", LogEventLevel.Information),
        ("debug", LogEventLevel.Debug),
        ("warning", LogEventLevel.Warning),
        ("error", LogEventLevel.Error));

    public static readonly Setting<bool> LogsJson =
        Setting.Choice("log-format", "Log plain lines, or one JSON object a line.", ("text", false), ("json", true));

    private static readonly Setting<bool> Quiet = Setting.Switch("quiet", "Show no progress, and log only warnings and errors.");

    public static IReadOnlyList<Setting> All { get; } = [Tls, Insecure, Metrics, LogLevel, LogsJson, Quiet];

    public static Setting<HostPort?> Address(string name, string help, int leastPort) =>
        Setting.Custom<HostPort?>(name, "HOST:PORT", help, text => HostPort.Parse(text, leastPort), null);

    public static Setting<int> Seconds(string name, string help, int fallback, int least) =>
        Setting.Custom(
            name, "SECONDS", $"{help} [default: {fallback}]", text => Setting.ParseCount(text, least, int.MaxValue), fallback);

    /// <summary>For a command that only warns and notes, and takes <see cref="LogsJson"/> alone.</summary>
    public static void SetUpWarnings(Settings settings) => Logs.Configure(LogEventLevel.Information, settings.Get(LogsJson));

    /// <summary>Also sets up the log.</summary>
    public static NodeOptions Read(Settings settings)
    {
        var level = settings.Get(Quiet) && !settings.IsGiven(LogLevel) ? LogEventLevel.Warning : settings.Get(LogLevel);
        Logs.Configure(level, settings.Get(LogsJson));
        var folder = settings.Get(Tls);
        return new NodeOptions(folder is null ? null : TlsIdentity.Load(folder), settings.Get(Insecure), settings.Get(Metrics));
    }
}

internal sealed record NodeOptions(TlsIdentity? Tls = null, bool Insecure = false, HostPort? Metrics = null)
{
    /// <summary>Turns <c>--listen</c> into where to bind and what peers call this node, if that is safe.</summary>
    public NodeAddress Bind(HostPort listen, string? advertised = null)
    {
        IPAddress address;
        try
        {
            address = listen.Resolve();
        }
        catch (SocketException fault)
        {
            throw new InputException($"{Flag.Listen} {listen}: the name '{listen.Host}' is unknown on this machine.", fault);
        }

        RequireProtection(address, $"{Flag.Listen} {listen}");
        var name = advertised ?? (listen.IsWildcard ? Dns.GetHostName().ToLowerInvariant() : listen.Host);
        return new NodeAddress(new IPEndPoint(address, listen.Port), name);
    }

    public void RequireProtection(IPAddress address, Sentence option)
    {
        if (!IPAddress.IsLoopback(address) && Tls is null && !Insecure)
        {
            throw new InputException(
                $"{option} goes beyond this machine, which needs {Flag.Tls} DIR (see 'vgpencr certs') "
                + $"or an explicit {new Flag("insecure")}.");
        }
    }
}

/// <param name="Bound">Where the node listens.</param>
/// <param name="Name">The host that peers must dial, letter for letter.</param>
internal sealed record NodeAddress(IPEndPoint Bound, string Name)
{
    public static NodeAddress AnyLoopbackPort { get; } = new(new IPEndPoint(IPAddress.Loopback, 0), HostPort.AnyLoopbackPort.Host);
}
