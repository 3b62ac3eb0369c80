namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>One fit with 3,000 columns: on one core and on all, and with small groups and with large ones.</summary>
internal static class LargeFit
{
    public static void Run(Bench bench)
    {
        var data = bench.Simulate(covariates: 750, rows: 4000);
        File.WriteAllLines(
            bench.PathOf("groups.csv"), ["column,group", .. Enumerable.Range(0, 750).Select(index => $"z{index + 1},g{index / 75}")]);
        void Fit(string label, params string[] options)
        {
            var run = bench.Job("large", ["fit", data, "--formula", Bench.Splines, "--posterior", "full", .. options]);
            var cycles = bench.Summary("large").GetProperty("elbo").GetArrayLength();
            var (posterior, path) =
                (bench.Column("large/timings.csv", "posterior_seconds").Sum(), bench.Column("large/timings.csv", "path_seconds").Sum());
            Console.WriteLine($"{label}: {run}; {1000 * posterior / cycles:F0} ms a cycle, {path:F2} s in the path's segments");
        }

        Fit("750 groups of 4, 1 slot", "--slots", "1");
        Fit($"750 groups of 4, {Environment.ProcessorCount} cores");
        Fit("10 groups of 300, 1 slot", "--slots", "1", "--groups", "groups.csv");
    }
}
