using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>A program in the background, whose log a test waits on.</summary>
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

    public int Count(string pattern) => Regex.Count(Log, pattern);

    /// <summary>Waits until the log matches, and returns the first group of the match.</summary>
    public async Task<string> LoggedAsync(string pattern)
    {
        await Wait.UntilAsync(() => _logRead.IsCompleted || Count(pattern) > 0, () => $"'{pattern}' in:\n{Log}");
        Assert.True(Count(pattern) > 0, $"The process ended without '{pattern}':\n{Log}");
        return Regex.Match(Log, pattern).Groups[1].Value;
    }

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
