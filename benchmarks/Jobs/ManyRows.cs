using System.Text.Json;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The additive design with 100 covariates (400 columns) and up to a million rows.</summary>
internal static class ManyRows
{
    private const int Covariates = 100;
    private const int ComparedRepeats = 10;

    public static void Run(Bench bench)
    {
        Measured Cv(string folder, string data, int repeats, string partition = "blocks")
        {
            var run = bench.Job(folder, "cv", data, "--formula", Bench.Splines, "--repeats", $"{repeats}", "--partition", partition);
            var selected = bench.Summary(folder).GetProperty("selected").Deserialize<string[]>()!;
            Console.WriteLine($"{data}, {partition}, {repeats} repeats: {run}; selects {selected.Length}: {string.Join(' ', selected.Take(6))}");
            return run;
        }

        var (small, large) = (bench.Simulate(Covariates, 100_000), bench.Simulate(Covariates, 1_000_000));
        var (smallOnce, largeOnce) = (Cv("rows", small, 1), Cv("rows", large, 1));
        var (smallOften, largeOften) = (Cv("rows", small, 100), Cv("rows", large, 100));
        Console.WriteLine($"100 repeats over one: {largeOften.Seconds / largeOnce.Seconds:F2} times the time");
        Console.WriteLine($"Ten times the rows, 1 repeat: {Growth(smallOnce, largeOnce)}; 100 repeats: {Growth(smallOften, largeOften)}");
        Cv("rows", large, 1, "rows");

        var medium = bench.Simulate(Covariates, 200_000);
        Cv("blocks", medium, ComparedRepeats);
        Cv("rows", medium, ComparedRepeats, "rows");
        double[] byBlocks = bench.Column("blocks/repeats.csv", "error"), byRows = bench.Column("rows/repeats.csv", "error");
        var gap = bench.Column("blocks/cv_curve.csv", "error").Zip(bench.Column("rows/cv_curve.csv", "error"), (a, b) => Math.Abs((a / b) - 1)).Max();
        Console.WriteLine($"At the chosen lambda: blocks {byBlocks.Mean():F6} (sd {byBlocks.StandardDeviation():G2}), "
            + $"rows {byRows.Mean():F6} (sd {byRows.StandardDeviation():G2}); largest relative gap between the curves {gap:G2}");
    }

    private static string Growth(Measured from, Measured to) => $"{to.Seconds / from.Seconds:F1} times the time, {to.Megabytes / from.Megabytes:F2} the memory";
}
