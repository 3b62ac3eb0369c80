using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>The options of every command that runs a job. None of them bears on the results.</summary>
internal static class ClusterSettings
{
    public static readonly Setting<int?> Slots = Setting.OptionalCount(
        "slots",
        "Fits that this process runs at once; 0 only coordinates. [default: the cores, or fewer if memory is short]",
        least: 0,
        NodeSettings.MostSlots);

    private static readonly Setting<HostPort?> Listen =
        NodeSettings.Address("listen", "Let vgpencr-worker processes join at this address.", leastPort: 0);

    private static readonly Setting<string?> Advertise = Setting.Custom<string?>(
        "advertise", "HOST", "The host that workers give to --join, where it is not the host of --listen.", HostPort.ParseHost,
        null);

    public static readonly Setting<int> MinWorkers =
        Setting.Count("min-workers", "Start no unit until this many worker processes are ready.", fallback: 0, least: 0);

    private static readonly Setting<int> WorkerTimeout = NodeSettings.Seconds(
        "worker-timeout", "Stop, resumably, after waiting this long for workers.", RunOptions.DefaultWorkerTimeoutSeconds,
        least: 1);

    public static readonly Setting<bool> SharedData =
        Setting.Switch("shared-data", "Let workers read DATA's parts from the same path, each under its own --data-root.");

    public static IReadOnlyList<Setting> All { get; } =
        [Slots, Listen, Advertise, MinWorkers, WorkerTimeout, SharedData, .. NodeSettings.All];

    /// <summary>Also sets up the log.</summary>
    public static RunOptions Read(Settings settings, bool readsOnWorkers = false)
    {
        var node = NodeSettings.Read(settings);
        if (settings.Get(SharedData) && !readsOnWorkers)
        {
            new Diagnostic(Code.IdleOption, $"{SharedData} has no effect here: workers read the data only for cv and fit.").LogAsWarning();
        }

        var advertised = settings.Get(Advertise);
        var options = new RunOptions
        {
            Slots = settings.Get(Slots),
            Listen = settings.Get(Listen) is { } listen ? node.Bind(listen, advertised) : null,
            MinWorkers = settings.Get(MinWorkers),
            WorkerTimeout = TimeSpan.FromSeconds(settings.Get(WorkerTimeout)),
            SharesData = settings.Get(SharedData),
            Node = node,
        };
        var needsWorkers = options.Slots == 0 ? (Sentence)$"{Slots} {0}"
            : options.MinWorkers > 0 ? (Sentence)$"{MinWorkers}"
            : advertised is not null ? (Sentence)$"{Advertise}"
            : null;
        return options.Listen is null && needsWorkers is not null
            ? throw new InputException($"{needsWorkers} needs {Listen} HOST:PORT, where workers can join.")
            : options;
    }
}
