using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>A program in the background, whose events a test waits on. They need --log-format json.</summary>
internal sealed class RunningProcess : IDisposable
{
    private readonly List<string> _log = [];
    private readonly Process _process;
    private readonly Task _logRead;

    public RunningProcess(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        Output = _process.StandardOutput.ReadToEndAsync();
        _logRead = Task.Factory.StartNew(ReadLog, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Task<string> Output { get; }

    public bool HasExited => _process.HasExited;

    /// <summary>Null until the process has ended and its log is whole.</summary>
    public int? ExitCode => HasExited && _logRead.IsCompleted ? _process.ExitCode : null;

    public int Id => _process.Id;

    public string Log
    {
        get
        {
            lock (_log)
            {
                return string.Join('\n', _log);
            }
        }
    }

    /// <summary>The properties of each line that has this code.</summary>
    public List<JsonNode> Events(string code) =>
    [
        .. Log.Split('\n').Where(line => line.StartsWith('{')).Select(line => JsonNode.Parse(line)["Properties"])
            .Where(properties => (string)properties?["Code"] == code),
    ];

    public int Count(string code) => Events(code).Count;

    /// <summary>Waits for a line with this code, and returns its properties.</summary>
    public async Task<JsonNode> EventAsync(string code, Predicate<JsonNode> matches = null)
    {
        JsonNode Find() => Events(code).Find(matches ?? (_ => true));
        await Wait.UntilAsync(() => _logRead.IsCompleted || Find() is not null, () => $"'{code}' in:\n{Log}");
        Assert.True(Find() is not null, $"The process ended without '{code}':\n{Log}");
        return Find();
    }

    public async Task<string> WorkerAddressAsync() => (string)(await EventAsync("session-opened"))["Address"];

    public async Task ExitsWithAsync(int exitCode, params string[] words)
    {
        await Wait.UntilAsync(() => HasExited && _logRead.IsCompleted, () => $"an exit after:\n{Log}");
        Assert.True(_process.ExitCode == exitCode, $"Exit code {_process.ExitCode}:\n{Log}");
        Assert.DoesNotContain("   at ", Log);
        Assert.All(words, word => Assert.True(Log.Contains(word, StringComparison.Ordinal), $"No '{word}' in:\n{Log}"));
    }

    public void Signal(string name)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no signals.");
        Tool.Run(
            new ProcessStartInfo("sh", ["-c", $"kill -{name} {_process.Id.ToString(CultureInfo.InvariantCulture)}"])).Succeeded();
    }

    /// <summary>As kill -9 does.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Task.WaitAll(_logRead, Output);
        _process.Dispose();
    }

    private void ReadLog()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            lock (_log)
            {
                _log.Add(line);
            }
        }
    }
}
