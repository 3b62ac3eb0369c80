using System.Globalization;
using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>
/// Each prior's nested error over the best peer's. The folder has NAME.csv, with a column fold, and NAME.formula for each row of
/// peers.csv. That has the columns name, family and source, and then each peer's error on those folds, or NA. A table may be gzipped,
/// and go with NAME.mtx and NAME.names, or with the PLINK files that are named as NAME is up to an underscore.
/// </summary>
internal static class RealData
{
    private static readonly string[] Priors = ["horseshoe", "adaptive", "hybrid"];

    /// <param name="bench">The scratch folder.</param>
    /// <param name="folder">That of the datasets.</param>
    /// <param name="choices">Names or families, and priors; none for all.</param>
    public static void Run(Bench bench, string folder, string[] choices)
    {
        (var priors, choices) = (choices.Any(Priors.Contains) ? [.. Priors.Intersect(choices)] : Priors, [.. choices.Except(Priors)]);
        var sets = File.ReadLines(Path.Combine(folder, "peers.csv")).Skip(1).Select(line => line.Split(','))
            .Where(cells => choices is [] || choices.Intersect(cells[..2]).Any());
        Console.WriteLine(Line("", priors));
        foreach (var kind in sets.GroupBy(cells => cells[1] == "gaussian" ? "Gaussian" : "others"))
        {
            var ratios = new List<double[]>();
            foreach (var cells in kind)
            {
                var best = cells[3..].Where(cell => cell != "NA").Min(cell => double.Parse(cell, CultureInfo.InvariantCulture));
                ratios.Add(Array.ConvertAll(priors, prior => Error(bench, Path.Combine(folder, cells[0]), cells[1], prior) / best));
                Console.WriteLine(Line($"{cells[0]} ({cells[1]})", ratios[^1].Select(ratio => $"{ratio:F3}")));
            }

            var means = priors.Select((_, prior) => $"{ratios.Select(row => row[prior]).GeometricMean():F3}");
            Console.WriteLine(Line($"geometric mean, {kind.Key}", means));
        }
    }

    private static string Line(string label, IEnumerable<string> cells) =>
        $"{label,-26}{string.Concat(cells.Select(cell => $"{cell,10}"))}";

    private static double Error(Bench bench, string stem, string family, string prior)
    {
        // The peers' deviance has Breslow's ties.
        string[] ties = family == "cox" ? ["--ties", "breslow"] : [];
        var prefix = Path.Combine(Path.GetDirectoryName(stem)!, Path.GetFileName(stem).Split('_')[0]);
        string[] attached = File.Exists(stem + ".mtx") ? ["--matrix", stem + ".mtx", "--matrix-names", stem + ".names"]
            : File.Exists(prefix + ".bed") ? ["--genotypes", prefix]
            : [];
        bench.Job("out",
        [
            "cv", File.Exists(stem + ".csv") ? stem + ".csv" : stem + ".csv.gz", "--formula", File.ReadAllText(stem + ".formula").Trim(),
            "--family", family, "--prior", prior, "--fold-column", "fold", "--nested", .. ties, .. attached,
        ]);
        return bench.Column("out/repeats.csv", "nested_min").Single();
    }
}
