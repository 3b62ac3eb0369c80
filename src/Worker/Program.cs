using System.CommandLine;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Worker;

internal static class Program
{
    private static Task<int> Main(string[] arguments) =>
        ToolEntry.RunAsync(new Command("vgpencr-worker", "Computes for a vgpencr job."), arguments);
}
