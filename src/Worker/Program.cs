using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Worker;

internal static class Program
{
    private static readonly Setting<HostPort?> Join =
        NodeSettings.Address("join", "The coordinator's address, spelled as the coordinator prints it.", leastPort: 1);

    private static readonly Setting<HostPort?> Listen =
        NodeSettings.Address(
            "listen", "This worker's address. [default: a free port on the interface towards --join]", leastPort: 0);

    private static readonly Setting<int?> Slots = Setting.OptionalCount(
        "slots", "Fits to run at once. [default: the cores, or fewer if memory is short]", least: 1, NodeSettings.MostSlots);

    private static readonly Setting<int> CoordinatorTimeout =
        NodeSettings.Seconds("coordinator-timeout", "Exit after this long without a coordinator.", fallback: 600, least: 3);

    private static readonly Setting<string?> Root = Setting.Path(
        "data-root", "DIR", "Read parts under this folder or s3:// prefix, and nowhere else, for a coordinator with --shared-data.");

    private static readonly Setting<int?> JobFailedExitCode = Setting.OptionalCount(
        "job-failed-exit-code", "Exit with this code if the job failed, to tell that from a fault of this worker. [default: 1]",
        least: 1, 125);

    private static Task<int> Main(string[] arguments)
    {
        var command = new ToolCommand(
            "vgpencr-worker",
            "Computes for a vgpencr job. It may start before the coordinator or join mid-run, and gets the data from it.",
            [Join, Listen, Slots, CoordinatorTimeout, Root, JobFailedExitCode, .. NodeSettings.All],
            RunAsync)
        {
            Examples =
                ["vgpencr-worker --join 127.0.0.1:7400", "vgpencr-worker --join head.example.org:7400 --tls certs --slots 16"],
        };
        return ToolEntry.RunAsync(command, arguments);
    }

    private static Task<int> RunAsync(Settings settings) =>
        Task.FromResult(new WorkerProcess(new WorkerOptions(
            settings.Require(Join),
            settings.Get(Listen),
            settings.Get(Slots),
            TimeSpan.FromSeconds(settings.Get(CoordinatorTimeout)),
            NodeSettings.Read(settings))
        {
            DataRoot = settings.Get(Root) is { } folder ? DataRoot.Under(folder) : DataRoot.Nowhere,
            JobFailedExitCode = settings.Get(JobFailedExitCode) ?? ExitCodes.Failed,
        }).Run());
}
