namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>Ten folds of a logistic model with 400 columns, which splines make of 40 covariates.</summary>
internal static class LogisticRows
{
    public const int Rows = 1_000_000;

    public static void Run(Bench bench, int rows)
    {
        var run = bench.Job("out", "cv", bench.Simulate(40, rows, "binomial"), "--family", "binomial", "--formula", "y ~ ns(., df=10)");
        var summary = bench.Summary("out");
        Console.WriteLine(
            $"{rows:N0} x {summary.GetProperty("columns")}: {run}, {run.CpuSeconds:F0} s of CPU; deviance {bench.MeanError("out"):F4}, "
            + $"{summary.GetProperty("selected").GetArrayLength()} groups");
    }
}
