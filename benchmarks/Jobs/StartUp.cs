namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The README's example, from the start of the process to its exit.</summary>
internal static class StartUp
{
    public static void Run(Bench bench)
    {
        var seconds = Enumerable.Range(0, 9)
            .Select(_ => bench.Job("example", "cv", "additive.csv", "--formula", Bench.Splines, "--repeats", "5").Seconds).Order().ToList();
        Console.WriteLine($"The README's example, 9 runs: median {seconds[4]:F2} s, from {seconds[0]:F2} to {seconds[^1]:F2} s");
    }
}
