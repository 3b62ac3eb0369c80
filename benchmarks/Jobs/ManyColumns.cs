using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>10-fold cross-validation on sparse matrices: a simulated one of 500,000 columns, and a given one beside cv.glmnet.</summary>
internal static class ManyColumns
{
    private const int Rows = 10_000, Columns = 500_000;

    private static readonly int[] Planted = [10, Columns / 2, Columns - 5];

    public static void Run(Bench bench)
    {
        Simulate(bench);
        var run = bench.Job("wide", "cv", "wide.csv", "--formula", "y ~ .", "--matrix", "wide.mtx");
        Console.WriteLine($"{Columns:N0} columns in {Megabytes(bench, "wide.mtx"):F0} MB, {Environment.ProcessorCount} cores: {run}; "
            + $"selected {string.Join(", ", bench.Summary("wide").GetProperty("selected").EnumerateArray())}");
        Console.WriteLine($"model.json: {Megabytes(bench, "wide/model.json"):F3} MB; "
            + $"predict: {bench.Tool("predict", "wide/model.json", "wide.csv", "--matrix", "wide.mtx")}");
    }

    /// <summary>STEM.csv.gz has the columns y and fold, and STEM.mtx the predictors. The peer's time leaves out its start.</summary>
    public static void AgainstLasso(Bench bench, string stem)
    {
        var run = bench.JobOnOneCore(
            "text", "cv", stem + ".csv.gz", "--formula", "y ~ .", "--matrix", stem + ".mtx", "--fold-column", "fold");
        Console.WriteLine($"vgpencr on one core: {run}, of which {bench.Column("text/timings.csv", "seconds").Sum():F2} s in work units; "
            + $"lowest error {bench.Column("text/cv_curve.csv", "error").Min():F4}");
        if (bench.Peer("glmnet", "sparse-lasso.R", stem) is [var seconds, var error])
        {
            Console.WriteLine($"cv.glmnet: {seconds:F2} s; lowest error {error:F4}. The ratio of the times is {run.Seconds / seconds:F2}");
        }
    }

    private static double Megabytes(Bench bench, string file) => new FileInfo(bench.PathOf(file)).Length / 1e6;

    /// <summary>A column has a 1 in up to nine rows. A planted one has it in a tenth of them, and adds 1 to noise of variance 1.</summary>
    private static void Simulate(Bench bench)
    {
        var (random, entries) = (new SeededRandom(1), new List<(int Row, int Column)>());
        double[] response = [.. Enumerable.Range(0, Rows).Select(_ => random.NextNormal())];
        for (var column = 0; column < Columns; column++)
        {
            var isPlanted = Planted.Contains(column);
            var draws = Enumerable.Range(0, isPlanted ? Rows / 10 : 1 + random.NextIndex(9)).Select(_ => random.NextIndex(Rows));
            foreach (var row in draws.Distinct().Order())
            {
                entries.Add((row, column));
                response[row] += isPlanted ? 1 : 0;
            }
        }

        File.WriteAllLines(bench.PathOf("wide.csv"), response.Select(value => $"{value}").Prepend("y"));
        File.WriteAllLines(bench.PathOf("wide.mtx"), entries.Select(entry => $"{entry.Row + 1} {entry.Column + 1} 1")
            .Prepend($"%%MatrixMarket matrix coordinate integer general\n{Rows} {Columns} {entries.Count}"));
    }
}
