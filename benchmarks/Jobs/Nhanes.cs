using System.Text.Json;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The paper's real-data model: 100 × 10 folds, against the paper's own route in R and against grpreg.</summary>
internal static class Nhanes
{
    private const int Fits = 1001;
    private const int PeerFits = 11;

    public static void Run(Bench bench)
    {
        if (bench.PublicData is not { } data)
        {
            Console.WriteLine("Not run: give the NHANES data file (see examples/nhanes.toml).");
            return;
        }

        var all = bench.Job("nhanes", "cv", data, "--job", "nhanes.toml");
        var summary = bench.Summary("nhanes");
        Console.WriteLine(
            $"{Environment.ProcessorCount} cores: {all}; median error {summary.GetProperty("error").GetProperty("median").GetDouble():F4}, "
            + $"{summary.GetProperty("selected").Deserialize<string[]>()!.Length} groups");

        var inference = bench.Job("inference", "infer", data, "--job", "nhanes.toml", "--repeats", "50");
        Console.WriteLine($"infer: {inference}, {inference.Seconds / all.Seconds:F2} times as long");

        if (bench.HasPackage("splines"))
        {
            bench.Run("Rscript", ["nhanes.R", data]);
        }

        var (full, screened) = (SecondsPerFit(bench, data, "full"), SecondsPerFit(bench, data, "screened"));
        foreach (var package in (string[])["gglasso", "grpreg", "adelie"])
        {
            var script = package == "gglasso" ? "baseline.R" : package + ".R";
            if (bench.Peer(package, script, "nhanes.csv")?[0] / PeerFits is { } theirs)
            {
                Console.WriteLine($"{script}: {1000 * theirs:F0} ms a fit, {theirs / full:F1} times full, {theirs / screened:F1} screened");
            }
        }
    }

    /// <summary>All of the process counts: starting, reading, compiling and writing.</summary>
    private static double SecondsPerFit(Bench bench, string data, string posterior)
    {
        var one = bench.JobOnOneCore("nhanes", "cv", data, "--job", "nhanes.toml", "--posterior", posterior);
        var perFit = Math.Max(one.Seconds, one.CpuSeconds) / Fits;
        var phases = ((string[])["moments", "posterior", "path", "scoring"])
            .Select(phase => $"{phase} {1000 * bench.Column("nhanes/timings.csv", phase + "_seconds").Sum() / Fits:F1}");
        Console.WriteLine($"{posterior}, one core: {one}; {1000 * perFit:F1} ms a fit ({string.Join(", ", phases)})");
        return perFit;
    }
}
