using System.Globalization;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>
/// Each prior's nested error over the best peer's. The folder has NAME.csv, with a column fold, and NAME.formula for each row of
/// peers.csv. That has the columns name, family and source, and then each peer's error on those folds, or NA.
/// </summary>
internal static class RealData
{
    private static readonly string[] Priors = ["horseshoe", "adaptive"];

    /// <param name="bench">The scratch folder.</param>
    /// <param name="folder">That of the datasets.</param>
    /// <param name="choices">Names or families; none for all.</param>
    public static void Run(Bench bench, string folder, string[] choices)
    {
        var sets = File.ReadLines(Path.Combine(folder, "peers.csv")).Skip(1).Select(line => line.Split(','))
            .Where(cells => choices is [] || choices.Intersect(cells[..2]).Any());
        Console.WriteLine(Line("", Priors));
        foreach (var kind in sets.GroupBy(cells => cells[1] == "gaussian" ? "Gaussian" : "others"))
        {
            var ratios = new List<double[]>();
            foreach (var cells in kind)
            {
                var best = cells[3..].Where(cell => cell != "NA").Min(cell => double.Parse(cell, CultureInfo.InvariantCulture));
                ratios.Add(Array.ConvertAll(Priors, prior => Error(bench, Path.Combine(folder, cells[0]), cells[1], prior) / best));
                Console.WriteLine(Line($"{cells[0]} ({cells[1]})", ratios[^1].Select(ratio => $"{ratio:F3}")));
            }

            var means = Priors.Select((_, prior) => $"{ratios.Select(row => row[prior]).GeometricMean():F3}");
            Console.WriteLine(Line($"geometric mean, {kind.Key}", means));
        }
    }

    private static string Line(string label, IEnumerable<string> cells) =>
        $"{label,-26}{string.Concat(cells.Select(cell => $"{cell,10}"))}";

    private static double Error(Bench bench, string stem, string family, string prior)
    {
        // The peers' deviance has Breslow's ties.
        string[] ties = family == "cox" ? ["--ties", "breslow"] : [];
        bench.Job("out",
        [
            "cv", stem + ".csv", "--formula", File.ReadAllText(stem + ".formula").Trim(), "--family", family, "--prior", prior,
            "--fold-column", "fold", "--nested", .. ties,
        ]);
        return bench.Column("out/repeats.csv", "nested_min").Single();
    }
}
