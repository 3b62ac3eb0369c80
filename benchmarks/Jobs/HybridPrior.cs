using System.Text.Json;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The hybrid prior's speed on genotypes, and how often the default points to it without need.</summary>
internal static class HybridPrior
{
    private const int Datasets = 30;

    private static readonly (string Design, int[] Sizes)[] PapersSettings =
        [("additive", [50, 100, 150]), ("categorical", [10, 12, 15]), ("varying", [30, 50, 80])];

    /// <summary>The table must lie beside mice.bed, and have the columns IID, y, male and fold.</summary>
    public static void Mice(Bench bench)
    {
        if (bench.PublicData is not { } table)
        {
            Console.WriteLine("not run, as no table was given");
            return;
        }

        var prefix = Path.Combine(Path.GetDirectoryName(table)!, "mice");
        var ours = bench.JobOnOneCore(
            "mice", "cv", table, "--formula", "y ~ keep(male) + .", "--genotypes", prefix, "--fold-column", "fold", "--prior", "hybrid");
        var ratio = bench.Peer("glmnet", "genotype-lasso.R", prefix, table) is [var seconds]
            ? $"; cv.glmnet alone {seconds:F1} s, so ours takes {ours.Seconds / seconds:F2} times as long"
            : "";
        Console.WriteLine($"10 folds on one core: {ours}{ratio}");
    }

    public static void Variants(Bench bench)
    {
        var planted = ManyVariants.Simulate(bench, people: 10_000, variants: 50_000, effect: 0.15, background: 0.5);
        var run = bench.Job(
            "genes", "cv", "people.csv", "--formula", "y ~ .", "--genotypes", "people", "--groups", "genes.csv", "--prior", "hybrid");
        var summary = bench.Summary("genes");
        var selected = summary.GetProperty("selected").Deserialize<string[]>()!;
        Console.WriteLine(
            $"10,000 people, 50,000 variants, {Environment.ProcessorCount} cores: {run}; {selected.Intersect(planted).Count()} of "
            + $"{planted.Count} planted genes, and {selected.Except(planted).Count()} others; {summary.GetProperty("background")}");
    }

    public static void Warnings(Bench bench)
    {
        foreach (var (design, size) in PapersSettings.SelectMany(setting => setting.Sizes, (setting, size) => (setting.Design, size)))
        {
            var simulation = Simulation.Create(design, size, Family.Gaussian);
            var warned = Enumerable.Range(0, Datasets).AsParallel().Count(dataset => Warns(simulation, dataset));
            Console.WriteLine($"{design} {size}: {warned} of {Datasets} datasets get many-small-effects");
        }
    }

    private static bool Warns(Simulation simulation, int dataset)
    {
        using var sample = new SimulatedSample(simulation, [.. simulation.Draw(seed: 1, dataset: dataset)]);
        var options = new AnalysisOptions { Validation = new() { Kind = sample.FoldLabels is null ? FoldKind.Random : FoldKind.Grouped } };
        var names = new Names(SimulatedSample.Source, group => $"group {group}", column => $"column {column}");
        using var setup = AnalysisSetup.Prepare(sample, options, names, SimulatedSample.Ignore, cores: 1, CancellationToken.None);
        return setup.Run(slots: 1, progress: null, CancellationToken.None).Warnings.Any(warning => warning.Code == Code.ManySmallEffects);
    }
}
