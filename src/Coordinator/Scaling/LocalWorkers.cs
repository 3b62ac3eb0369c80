using System.Diagnostics;
using System.Runtime.InteropServices;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;
using VgpencrCluster.Worker;

namespace VgpencrCluster.Coordinator.Scaling;

/// <summary>Worker processes on this machine, which end with this object or with this process.</summary>
internal sealed class LocalWorkers : IDisposable
{
    private readonly List<Process> _processes = [];

    public LocalWorkers() => AppDomain.CurrentDomain.ProcessExit += OnProcessExit;

    /// <summary>The host of the runtime that this process runs on, which need not be on the PATH.</summary>
    private static string Dotnet =>
        Path.GetFullPath(
            Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"));

    /// <summary>An archive has its runtime in its own folder, and no host but the programs' launchers.</summary>
    private static bool IsSelfContained => RuntimeEnvironment.GetRuntimeDirectory() == AppContext.BaseDirectory;

    public void Start(int count, int slots, HostPort coordinator)
    {
        var program = typeof(WorkerProcess).Assembly.Location;
        string[] arguments = ["--join", $"{coordinator}", "--slots", $"{slots}", "--quiet"];
        var start = IsSelfContained
            ? new ProcessStartInfo(Path.ChangeExtension(program, OperatingSystem.IsWindows() ? ".exe" : null), arguments)
            : new ProcessStartInfo(Dotnet, [program, .. arguments]);

        // The coordinator's own variables, such as its metrics port, are not meant for them.
        var inherited = start.Environment.Keys.Where(name => name.StartsWith(Setting.VariablePrefix, StringComparison.Ordinal));
        foreach (var name in inherited.ToList())
        {
            start.Environment.Remove(name);
        }

        lock (_processes)
        {
            _processes.AddRange(Enumerable.Range(0, count).Select(_ => Process.Start(start)!));
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnProcessExit;
        lock (_processes)
        {
            _processes.ForEach(process => process.Kill());
            foreach (var process in _processes)
            {
                process.WaitForExit();
                process.Dispose();
            }

            _processes.Clear();
        }
    }

    private void OnProcessExit(object? sender, EventArgs arguments) => Dispose();
}
