using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>A logistic model of 20,000 rows, with five covariates and a factor of 100 or 1,000 levels that matters.</summary>
internal static class ManyLevels
{
    private const int Rows = 20_000;

    public static void Run(Bench bench)
    {
        var (few, many) = (Write(bench, 100), Write(bench, 1000));
        foreach (var command in (string[])["cv", "infer"])
        {
            double Cpu(string data) => bench.Job(command, command, data, "--family", "binomial", "--formula", "y ~ .").CpuSeconds;
            var (less, more) = (Cpu(few), Cpu(many));
            Console.WriteLine($"{command}: {less:F1} s of CPU for 100 levels and {more:F1} s for 1,000, which is {more / less:F1} times");
        }
    }

    private static string Write(Bench bench, int levels)
    {
        var random = new SeededRandom(levels);
        double[] effects = [.. Enumerable.Range(0, levels).Select(_ => random.NextNormal() / 2)];
        string Row()
        {
            var (level, x) = (random.NextIndex(levels), Enumerable.Range(0, 5).Select(_ => Math.Round(random.NextNormal(), 4)).ToList());
            return $"{random.NextBit(effects[level] + (0.5 * x[0]) - (0.3 * x[1]))},site{level},{string.Join(',', x)}";
        }

        File.WriteAllLines(bench.PathOf($"{levels}.csv"), ["y,site,x1,x2,x3,x4,x5", .. Enumerable.Range(0, Rows).Select(_ => Row())]);
        return $"{levels}.csv";
    }
}
