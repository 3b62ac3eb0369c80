using Serilog;
using Serilog.Events;
using Spectre.Console;
using VgpencrCluster.Shared.Monitoring;

namespace VgpencrCluster.Coordinator.Running;

/// <summary>Shows how far a run is, on standard error: a bar on a terminal, and occasional log lines elsewhere.</summary>
internal sealed class ProgressDisplay(RunStatus status, Task run)
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(250);

    private readonly TimeLeft _timeLeft = new();

    /// <summary>Ends when <paramref name="run"/> does, however that ends.</summary>
    public static async Task ShowAsync(RunStatus status, Task run)
    {
        var display = new ProgressDisplay(status, run);

        // A short run shows nothing, and does not pay for loading the bar.
        if (!Log.IsEnabled(LogEventLevel.Information) || !await display.IsStillRunningAfterAsync(TimeSpan.FromSeconds(1)))
        {
            return;
        }

        var isTerminal = !Console.IsErrorRedirected && !Logs.IsJson && Environment.GetEnvironmentVariable("TERM") != "dumb";
        await (isTerminal ? display.ShowBarAsync() : display.ShowLinesAsync());
    }

    private static string InWords(double seconds) => seconds switch
    {
        < 90 => $"{Math.Ceiling(seconds)} s",
        < 90 * 60 => $"{seconds / 60:F0} min",
        _ => $"{seconds / 3600:F1} h",
    };

    private async Task ShowLinesAsync()
    {
        // Lines thin out, so that a long job's log stays short.
        var (nextLine, interval) = (status.Seconds + 4, 10.0);
        while (await IsStillRunningAfterAsync(Refresh))
        {
            var outlook = Outlook();
            if (status.Seconds >= nextLine && status.Slots > 0)
            {
                Log.Information("{Done:N0} of {Total:N0} units, {Outlook}.", status.Done, status.Total, outlook);
                (nextLine, interval) = (status.Seconds + interval, Math.Min(1.5 * interval, 120));
            }
        }
    }

    private async Task ShowBarAsync()
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        Logs.Diversion = line => console.Write(new Text(line));
        try
        {
            await console.Progress().AutoClear(true).AutoRefresh(false)
                .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new TaskDescriptionColumn())
                .StartAsync(async context =>
                {
                    var bar = context.AddTask("starting", maxValue: status.Total);
                    do
                    {
                        bar.Value = status.Done;
                        bar.Description = $"{status.Done:N0} of {status.Total:N0} units, {Outlook()}";
                        context.Refresh();
                    }
                    while (await IsStillRunningAfterAsync(Refresh));
                });
        }
        finally
        {
            Logs.Diversion = null;
        }
    }

    private string Outlook()
    {
        if (status.Slots == 0)
        {
            _timeLeft.Forget();
            return "waiting for workers";
        }

        var slots = status.Slots == 1 ? "1 slot" : $"{status.Slots:N0} slots";
        return _timeLeft.Estimate(status.Seconds, [.. status.Parts]) is { } seconds ? $"{slots}, {InWords(seconds)} left" : slots;
    }

    private async Task<bool> IsStillRunningAfterAsync(TimeSpan delay) => await Task.WhenAny(run, Task.Delay(delay)) != run;
}
