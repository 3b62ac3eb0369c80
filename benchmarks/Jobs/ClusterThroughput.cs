using System.Text.Json;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>What the cluster costs: on real fits against independent processes, and on simulated waits at a large scale.</summary>
internal static class ClusterThroughput
{
    private const int Repeats = 30;

    public static void Run(Bench bench)
    {
        if (bench.PublicData is { } data)
        {
            AgainstIndependentJobs(bench, data);
        }
        else
        {
            Console.WriteLine("Real fits: not run. Give the NHANES data file (see examples/nhanes.toml).");
        }

        Simulate(bench, "1,000 slots, 30,000 waits of 1 s", "--simulate", "1", "--repeats", "3000", "--workers", "4", "--slots", "250");
        Simulate(
            bench, "1,000 slots, 100,000 waits of 1 ms", "--simulate", "0.001", "--repeats", "10000", "--workers", "1", "--slots", "1000");
    }

    private static void AgainstIndependentJobs(Bench bench, string data)
    {
        string[] job = [data, "--job", "nhanes.toml"];

        // Both sides count from the first unit's start to the last result, and each process does the same number of fits.
        var independent = Enumerable.Range(1, 2).AsParallel().WithDegreeOfParallelism(2).Sum(number =>
        {
            bench.Job($"alone{number}", ["cv", .. job, "--repeats", $"{Repeats}", "--slots", "1"]);
            var worker = bench.Summary($"alone{number}").GetProperty("workers").Deserialize<JsonElement[]>()![0];
            return ((10 * Repeats) + 1) / worker.GetProperty("busy_seconds").GetDouble();
        });
        bench.Job("scale", ["scale", .. job, "--repeats", $"{2 * Repeats}", "--workers", "2", "--scaling", "strong"]);
        var together = bench.Column("scale/scale.csv", "fits_per_second")[0];
        Console.WriteLine(
            $"NHANES fits a second: two independent one-slot jobs {independent:F1} (while busy), two one-slot workers {together:F1}: "
            + $"{100 * together / independent:F1}%");
    }

    private static void Simulate(Bench bench, string label, params string[] options)
    {
        bench.Job("scale", ["scale", .. options, "--scaling", "strong"]);
        double Figure(string name) => bench.Column("scale/scale.csv", name)[0];
        var (busy, microseconds) = (100 * (1 - Figure("idle_share")), 1e6 * Figure("coordinator_cpu_seconds") / Figure("units"));
        Console.WriteLine($"Simulated, {label}: {busy:F1}% busy, {Figure("fits_per_second"):N0} units a second; "
            + $"coordinator {microseconds:F0} µs of CPU a unit, {Figure("coordinator_peak_mb"):F0} MB");
    }
}
