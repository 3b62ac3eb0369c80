using System.Text.Json;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The additive design with 100 covariates (400 columns) and up to ten million rows.</summary>
internal static class ManyRows
{
    private const int Covariates = 100;
    private const int ComparedRepeats = 30;

    public static void Run(Bench bench)
    {
        Measured Cv(string folder, string data, int repeats, string partition = "blocks")
        {
            var run = bench.Job(folder, "cv", data, "--formula", Bench.Splines, "--repeats", $"{repeats}", "--partition", partition);
            var selected = bench.Summary(folder).GetProperty("selected").Deserialize<string[]>()!;
            Console.WriteLine(
                $"{data}, {partition}, {repeats} repeats: {run}; selects {selected.Length}: {string.Join(' ', selected.Take(6))}");
            return run;
        }

        var million = bench.Simulate(Covariates, 1_000_000);
        var (once, often) = (Cv("rows", million, 1), Cv("rows", million, 100));
        Console.WriteLine($"100 repeats over one: {Growth(once, often)}");
        Cv("rows", million, 1, "rows");
        File.Delete(bench.PathOf(million));

        // This takes 17 GB of the temporary folder.
        var tenMillion = bench.Simulate(Covariates, 10_000_000);
        Console.WriteLine($"Ten times the rows: {Growth(often, Cv("rows", tenMillion, 100))}");
        File.Delete(bench.PathOf(tenMillion));

        var medium = bench.Simulate(Covariates, 200_000);
        foreach (var partition in (string[])["blocks", "rows"])
        {
            Cv(partition, medium, ComparedRepeats, partition);
            var errors = bench.Column(partition + "/repeats.csv", "error");
            Console.WriteLine(
                $"At step {bench.Summary(partition).GetProperty("step").GetProperty("paired")}: mean error {errors.Mean():F6}, "
                + $"sd over repeats {errors.StandardDeviation():G2}, from {errors.Min():F6} to {errors.Max():F6}");
        }

        var gaps = bench.Column("blocks/cv_curve.csv", "error")
            .Zip(bench.Column("rows/cv_curve.csv", "error"), (a, b) => Math.Abs((a / b) - 1)).ToList();
        Console.WriteLine($"Relative gap between the curves: median {gaps.Median():G2}, largest {gaps.Max():G2}");
    }

    private static string Growth(Measured from, Measured to) =>
        $"{to.Seconds / from.Seconds:F1} times the time, {to.Megabytes / from.Megabytes:F2} the memory";
}
