using System.Globalization;
using System.Text;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;
using Serilog.Formatting.Json;

namespace VgpencrCluster.Shared.Logging;

/// <summary>Sets up Serilog, which carries every log line to standard error.</summary>
internal static class Logs
{
    public static bool IsConfigured { get; private set; }

    public static bool IsJson { get; private set; }

    /// <summary>Akka.NET reports each broken connection at length, which the programs say in one line of their own.</summary>
    public static Akka.Event.LogLevel AkkaLevel =>
        Log.IsEnabled(LogEventLevel.Debug) ? Akka.Event.LogLevel.InfoLevel : Akka.Event.LogLevel.ErrorLevel;

    /// <summary>Takes the lines while a progress bar owns the terminal.</summary>
    public static Action<string>? Redirect { get; set; }

    /// <summary>Logs with the property Code. Programs match on it, so a code never changes; docs/cluster/machines.md lists them.</summary>
    public static ILogger Coded(string code) => Log.ForContext("Code", code);

    public static void Configure(LogEventLevel level, bool isJson)
    {
        (IsConfigured, IsJson) = (true, isJson);
        if (isJson && OperatingSystem.IsWindows())
        {
            // JSON is UTF-8, whatever the console's code page.
            Console.SetError(new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true });
        }

        Log.Logger = new LoggerConfiguration()
            .MinimumLevel.Is(level)
            .Filter.ByExcluding(line => level > LogEventLevel.Debug && line.Properties.ContainsKey("LogSource"))
            .WriteTo.Sink(new StandardErrorSink(IsJson ? new JsonFormatter(renderMessage: true) : new PlainFormatter()))
            .CreateLogger();
    }

    private sealed class StandardErrorSink(ITextFormatter formatter) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            using var line = new StringWriter(CultureInfo.InvariantCulture);
            formatter.Format(logEvent, line);
            (Redirect ?? Console.Error.Write)(line.ToString());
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
