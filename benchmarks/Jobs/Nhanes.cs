using System.Text.Json;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The paper's real-data model: 100 × 10 folds, against the paper's own route in R and against grpreg.</summary>
internal static class Nhanes
{
    private const int Fits = 1001;
    private const int PeerFits = 11;

    public static void Run(Bench bench)
    {
        if (bench.Nhanes is not { } data)
        {
            Console.WriteLine("Not run: give the NHANES data file (see examples/nhanes.toml).");
            return;
        }

        var all = bench.Job("nhanes", "cv", data, "--job", "nhanes.toml");
        var summary = bench.Summary("nhanes");
        Console.WriteLine(
            $"{Environment.ProcessorCount} cores: {all}; median error {summary.GetProperty("error").GetProperty("median").GetDouble():F4}, "
            + $"{summary.GetProperty("selected").Deserialize<string[]>()!.Length} groups");

        // All of the process counts: starting, reading, compiling on other threads, and writing.
        var one = bench.Job("nhanes", "cv", data, "--job", "nhanes.toml", "--slots", "1");
        var perFit = Math.Max(one.Seconds, one.CpuSeconds) / Fits;
        var phases = ((string[])["moments", "posterior", "path", "scoring"])
            .Select(phase => $"{phase} {1000 * bench.Column("nhanes/timings.csv", phase + "_seconds").Sum() / Fits:F1}");
        Console.WriteLine($"1 slot: {one}, {one.CpuSeconds:F2} s of CPU; {1000 * perFit:F1} ms a fit ({string.Join(", ", phases)})");
        if (bench.HasPackage("splines"))
        {
            bench.Run("Rscript", ["nhanes.R", data]);
        }

        foreach (var (package, script) in (ReadOnlySpan<(string, string)>)[("gglasso", "baseline.R"), ("grpreg", "grpreg.R")])
        {
            if (bench.Peer(package, script, "nhanes.csv") / PeerFits is { } theirs)
            {
                Console.WriteLine($"{script}: {1000 * theirs:F0} ms a fit, {theirs / perFit:F1} times ours");
            }
        }
    }
}
