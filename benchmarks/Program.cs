using VgpencrCluster.Benchmarks.Jobs;
using VgpencrCluster.Benchmarks.Kernels;

namespace VgpencrCluster.Benchmarks;

internal static class Program
{
    private static readonly Dictionary<string, Action<Bench>> Jobs = new()
    {
        ["start"] = StartUp.Run,
        ["nhanes"] = Nhanes.Run,
        ["rows"] = ManyRows.Run,
        ["shapes"] = Shapes.Run,
        ["quality"] = ScreenedQuality.Run,
        ["genotypes"] = ManyVariants.Run,
        ["cores"] = LargeFit.Run,
        ["cluster"] = ClusterThroughput.Run,
    };

    private static int Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["kernels"]:
                return KernelRuns.ForEachInstructionSet();
            case [KernelRuns.HereCommand]:
                return KernelRuns.Here();
            case ["intervals", var folder] when Directory.Exists(folder):
                IntervalCoverage.Run(Path.GetFullPath(folder));
                return 0;
            case ["jobs", .. var rest] when rest.Where(word => !File.Exists(word)).All(Jobs.ContainsKey):
                using (var bench = new Bench(rest.FirstOrDefault(File.Exists)))
                {
                    foreach (var name in rest.Any(Jobs.ContainsKey) ? rest.Where(Jobs.ContainsKey) : Jobs.Keys)
                    {
                        Console.WriteLine($"== {name}");
                        Jobs[name](bench);
                    }
                }

                return 0;
            default:
                Console.Error.WriteLine($"Usage: kernels | intervals FOLDER | jobs [NHANES.csv] [{string.Join("] [", Jobs.Keys)}]");
                return 2;
        }
    }
}
