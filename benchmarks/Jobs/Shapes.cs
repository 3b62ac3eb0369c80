namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>10-fold cross-validation of the additive design with defaults, from tall to very wide, against adelie.</summary>
internal static class Shapes
{
    public static void Run(Bench bench)
    {
        foreach (var (rows, columns) in ((int, int)[])[(20_000, 1000), (5000, 3000), (2000, 10_000), (200, 20_000)])
        {
            var data = bench.Simulate(columns / 4, rows);
            var once = bench.JobOnOneCore("once", "cv", data, "--formula", Bench.Splines);
            var repeated = bench.JobOnOneCore("repeated", "cv", data, "--formula", Bench.Splines, "--repeats", "10");
            Console.WriteLine(
                $"{rows:N0} x {columns:N0}: {once}; error {bench.MeanError("once"):F3}, "
                + $"{bench.Summary("once").GetProperty("selected").GetArrayLength()} groups; 10 repeats: {repeated}");
            if (bench.Peer("adelie", "adelie.R", data) is [var seconds, var error])
            {
                Console.WriteLine(
                    $"  adelie: {seconds:F1} s, error {error:F3}; {seconds / once.Seconds:F1} times ours, "
                    + $"and {seconds / 11 / (repeated.Seconds / 101):F1} times for each fit of 10 repeats");
            }
        }
    }
}
