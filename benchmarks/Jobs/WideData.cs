namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>10-fold cross-validation of the additive design with 200 rows and up to 20,000 columns.</summary>
internal static class WideData
{
    public static void Run(Bench bench)
    {
        var (data, seconds) = ("", 0.0);
        foreach (var columns in (int[])[2_500, 5_000, 10_000, 20_000])
        {
            data = bench.Simulate(columns / 4, rows: 200);
            var run = bench.Job("wide", "cv", data, "--formula", Bench.Splines, "--slots", "1");
            seconds = run.Seconds;
            var cycles = bench.Summary("wide").GetProperty("elbo").GetArrayLength();
            Console.WriteLine($"p = {columns:N0}, 1 slot: {run}; {1000 * seconds / columns:F2} ms a column; {cycles} cycles on all rows; "
                + $"error {bench.Summary("wide").GetProperty("error").GetProperty("mean").GetDouble():F2}");
        }

        Console.WriteLine($"p = 20,000, {Environment.ProcessorCount} cores: {bench.Job("wide", "cv", data, "--formula", Bench.Splines)}");
        if (bench.Peer("grpreg", "grpreg.R", data) is { } theirs)
        {
            Console.WriteLine($"cv.grpreg: {theirs:F1} s, {theirs / seconds:F2} times ours on 1 slot");
        }
    }
}
