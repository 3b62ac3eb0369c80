using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;
using Serilog.Formatting.Json;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Shared.Monitoring;

/// <summary>Sets up Serilog, which carries every log line to standard error.</summary>
internal static class Logs
{
    private static readonly Setting<LogEventLevel> Level = Setting.Choice(
        "log-level",
        "The least severe lines to log. Akka.NET's own lines appear at debug.",
        ("info", LogEventLevel.Information),
        ("debug", LogEventLevel.Debug),
        ("warning", LogEventLevel.Warning),
        ("error", LogEventLevel.Error));

    private static readonly Setting<bool> Json =
        Setting.Choice("log-format", "Log plain lines, or one JSON object a line.", ("text", false), ("json", true));

    private static readonly Setting<bool> Quiet = Setting.Switch("quiet", "Show no progress, and log only warnings and errors.");

    public static IReadOnlyList<Setting> Settings { get; } = [Level, Json, Quiet];

    public static bool IsJson { get; private set; }

    /// <summary>Akka.NET reports each broken connection at length, which the programs say in one line of their own.</summary>
    public static Akka.Event.LogLevel AkkaLevel =>
        Log.IsEnabled(LogEventLevel.Debug) ? Akka.Event.LogLevel.InfoLevel : Akka.Event.LogLevel.ErrorLevel;

    /// <summary>Takes the lines while a progress bar owns the terminal.</summary>
    public static Action<string>? Diversion { get; set; }

    public static void Configure(Settings settings)
    {
        var level = settings.Get(Quiet) && !settings.IsGiven(Level) ? LogEventLevel.Warning : settings.Get(Level);
        IsJson = settings.Get(Json);
        Log.Logger = new LoggerConfiguration()
            .MinimumLevel.Is(level)
            .Filter.ByExcluding(line => level > LogEventLevel.Debug && line.Properties.ContainsKey("LogSource"))
            .WriteTo.Sink(new StandardErrorSink(IsJson ? new JsonFormatter(renderMessage: true) : new PlainFormatter()))
            .CreateLogger();
    }

    /// <summary>The last words of a program, in the log's format, at any log level.</summary>
    public static void ReportEnd(int exitCode, string message)
    {
        if (IsJson)
        {
            Log.Error("{Reason:l}", message);
        }
        else
        {
            var kind = exitCode is ExitCodes.Interrupted or ExitCodes.Terminated ? "interrupted" : "error";
            Console.Error.WriteLine($"{kind}: {message}");
        }
    }

    private sealed class StandardErrorSink(ITextFormatter formatter) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter(CultureInfo.InvariantCulture);
            formatter.Format(logEvent, line);
            (Diversion ?? Console.Error.Write)(line.ToString());
        }
    }

    private sealed class PlainFormatter : ITextFormatter
    {
        private readonly MessageTemplateTextFormatter _notice = new("{Timestamp:HH:mm:ss} {Message:l}{NewLine}{Exception}");
        private readonly MessageTemplateTextFormatter _other = new(
            "{Timestamp:HH:mm:ss} {Level:w}: {Message:l}{NewLine}{Exception}");

        public void Format(LogEvent logEvent, TextWriter output) =>
            (logEvent.Level == LogEventLevel.Information ? _notice : _other).Format(logEvent, output);
    }
}
