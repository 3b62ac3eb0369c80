using Serilog;
using Serilog.Events;
using Spectre.Console;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Coordinator.Hosting;

/// <summary>Shows how far a run is, on standard error: a bar on a terminal, and occasional log lines elsewhere.</summary>
internal sealed class ProgressDisplay(RunStatus status, Task run)
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(250);

    private readonly TimeLeft _timeLeft = new();

    private long Percent => 100L * status.Done / status.Total;

    /// <summary>Ends when the run does, however that ends.</summary>
    public async Task ShowAsync()
    {
        if (Logs.IsJson)
        {
            // A program that draws its own bar needs both ends.
            LogLine(Outlook());
            await ShowLinesAsync();
            LogLine(Outlook());
        }
        else if (Log.IsEnabled(LogEventLevel.Information) && await IsStillRunningAfterAsync(TimeSpan.FromSeconds(1)))
        {
            // A short run shows nothing, and does not pay for loading the bar.
            var isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
            await (isTerminal ? ShowBarAsync() : ShowLinesAsync());
        }
    }

    private static string InWords(double seconds) => seconds switch
    {
        < 90 => $"{Math.Ceiling(seconds)} s",
        < 90 * 60 => $"{seconds / 60:F0} min",
        _ => $"{seconds / 3600:F1} h",
    };

    private async Task ShowLinesAsync()
    {
        // Lines thin out, so that a long job's log stays short. A program also hears of each further percent.
        var (nextLine, interval, percent) = (status.Seconds + 4, 10.0, Percent);
        while (await IsStillRunningAfterAsync(Refresh))
        {
            var outlook = Outlook();
            if (status.Slots > 0 && (status.Seconds >= nextLine || (Logs.IsJson && Percent > percent)))
            {
                LogLine(outlook);
                (nextLine, interval, percent) = (status.Seconds + interval, Math.Min(1.5 * interval, 120), Percent);
            }
        }
    }

    private void LogLine(string outlook) =>
        Logs.Coded("progress").Information("{Done:N0} of {Total:N0} units, {Outlook}.", status.Done, status.Total, outlook);

    private async Task ShowBarAsync()
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        Logs.Redirect = line => console.Write(new Text(line));
        try
        {
            await console.Progress().AutoClear(true).AutoRefresh(false)
                .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new TaskDescriptionColumn())
                .StartAsync(async context =>
                {
                    var bar = context.AddTask("starting", maxValue: status.Total);
                    do
                    {
                        (bar.MaxValue, bar.Value) = (status.Total, status.Done);
                        bar.Description = $"{status.Done:N0} of {status.Total:N0} units, {Outlook()}";
                        context.Refresh();
                    }
                    while (await IsStillRunningAfterAsync(Refresh));
                });
        }
        finally
        {
            Logs.Redirect = null;
        }
    }

    private string Outlook()
    {
        if (status.Slots == 0)
        {
            _timeLeft.Forget();
            return "waiting for workers";
        }

        var slots = Wording.Count(status.Slots, "slot");
        return status.IsReading ? $"{slots}, reading the data"
            : _timeLeft.Estimate(status.Seconds, [.. status.Parts]) is { } seconds ? $"{slots}, {InWords(seconds)} left"
            : slots;
    }

    private async Task<bool> IsStillRunningAfterAsync(TimeSpan delay) => await Task.WhenAny(run, Task.Delay(delay)) != run;
}
