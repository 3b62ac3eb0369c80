using System.Globalization;
using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Benchmarks.Jobs;
using VgpencrCluster.Benchmarks.Kernels;

namespace VgpencrCluster.Benchmarks;

internal static class Program
{
    private static readonly Dictionary<string, Action<Bench>> Jobs = new()
    {
        ["start"] = StartUp.Run,
        ["nhanes"] = Nhanes.Run,
        ["rows"] = ManyRows.Run,
        ["shapes"] = Shapes.Run,
        ["quality"] = ScreenedQuality.Run,
        ["genotypes"] = ManyVariants.Run,
        ["columns"] = ManyColumns.Run,
        ["cores"] = LargeFit.Run,
        ["cluster"] = ClusterThroughput.Run,
    };

    private static readonly Dictionary<string, Action<Bench>> TallParts = new()
    {
        ["speed"] = TallSpeed.AgainstGaussian,
        ["flights"] = TallSpeed.Flights,
        ["cox"] = TallSpeed.Cox,
        ["exact"] = TallSpeed.ExactFit,
        ["agreement"] = TallAgreement.Run,
        ["levels"] = ManyLevels.Run,
        ["small-parts"] = SmallParts.Run,
    };

    private static readonly Dictionary<string, Action<Bench>> HybridParts = new()
    {
        ["mice"] = HybridPrior.Mice,
        ["variants"] = HybridPrior.Variants,
        ["warnings"] = HybridPrior.Warnings,
    };

    private static int Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["kernels"]:
                return KernelRuns.ForEachInstructionSet();
            case [KernelRuns.HereCommand]:
                return KernelRuns.Here();
            case ["intervals", var folder] when Directory.Exists(folder):
                IntervalCoverage.Run(Path.GetFullPath(folder));
                return 0;
            case ["inference", var datasets, var repeats, .. var parts]
                when IsCount(datasets) && IsCount(repeats) && parts.All(InferenceStudy.Parts.Contains):
                Array.ForEach(
                    parts is [] ? InferenceStudy.Parts : parts, new InferenceStudy(Count([datasets], 0), Count([repeats], 0)).Run);
                return 0;
            case ["sets", var datasets, .. var rest]
                when IsCount(datasets) && rest.Where(word => !File.Exists(word)).All(SetStudy.Parts.Contains):
                return InScratch(bench => new SetStudy(bench, Count([datasets], 0), [.. rest.Where(File.Exists).Select(Path.GetFullPath)])
                    .Run([.. rest.Intersect(SetStudy.Parts)]));
            case ["strata", var datasets, .. var parts] when IsCount(datasets) && parts.All(StrataStudy.Parts.Contains):
                Array.ForEach(parts is [] ? StrataStudy.Parts : parts, new StrataStudy(Count([datasets], 0)).Run);
                return 0;
            case ["start-stop", .. var rest] when rest.All(IsCount):
                return InScratch(bench => StartStopSpeed.Run(bench, Count(rest, StartStopSpeed.UsualRows)));
            case ["designs", var folder]:
                StudyDesign.All.ToList().ForEach(design => design.Write(Directory.CreateDirectory(folder).FullName));
                return 0;
            case ["permuted", var nhanes, var count, var repeats] when File.Exists(nhanes) && IsCount(count) && IsCount(repeats):
                return InScratch(bench => PermutedPollutants.Run(bench, Path.GetFullPath(nhanes), Count([count], 0), repeats));
            case ["jobs", .. var rest] when rest.Where(word => !File.Exists(word)).All(Jobs.ContainsKey):
                return RunNamed(Jobs, rest);
            case ["families", .. var choices] when choices.All(FamilySpeed.IsChoice):
                return InScratch(bench => FamilySpeed.Run(bench, choices));
            case ["tall", .. var rest] when rest.Where(word => !File.Exists(word)).All(TallParts.ContainsKey):
                return RunNamed(TallParts, rest);
            case ["hybrid", .. var rest] when rest.Where(word => !File.Exists(word)).All(HybridParts.ContainsKey):
                return RunNamed(HybridParts, rest);
            case ["parts", .. var rest] when rest.Except(SharedParts.UsualRows.Keys).All(IsCount):
                var family = rest.FirstOrDefault(SharedParts.UsualRows.ContainsKey, "gaussian");
                return InScratch(bench => SharedParts.Run(bench, family, Count(rest, SharedParts.UsualRows[family])));
            case ["real", var folder, .. var choices] when File.Exists(Path.Combine(folder, "peers.csv")):
                return InScratch(bench => RealData.Run(bench, Path.GetFullPath(folder), choices));
            case ["sparse", var stem] when File.Exists(stem + ".mtx"):
                return InScratch(bench => ManyColumns.AgainstLasso(bench, Path.GetFullPath(stem)));
            case ["mcp", .. var rest] when rest.Except(FamilySpeed.Families).All(IsCount):
                return InScratch(bench =>
                    FamilySelection.Run(bench, [.. rest.Intersect(FamilySpeed.Families)], Count(rest, FamilySelection.Datasets)));
            default:
                Console.Error.WriteLine(
                    $"Usage: kernels | intervals FOLDER | parts [FAMILY] [ROWS] | jobs [NHANES.csv] [{string.Join("] [", Jobs.Keys)}]");
                Console.Error.WriteLine("     | families [FAMILY] [small|large] | real DIR [NAME|FAMILY|PRIOR] | mcp [FAMILY] [DATASETS]");
                Console.Error.WriteLine($"     | tall [flights.csv.gz] [{string.Join("] [", TallParts.Keys)}]");
                Console.Error.WriteLine($"     | hybrid [mice_weight.csv.gz] [{string.Join("] [", HybridParts.Keys)}]");
                Console.Error.WriteLine($"     | inference DATASETS SPLITS [{string.Join("] [", InferenceStudy.Parts)}]");
                Console.Error.WriteLine($"     | sets DATASETS [mice.bed] [NHANES.csv] [{string.Join("] [", SetStudy.Parts)}]");
                Console.Error.WriteLine($"     | strata DATASETS [{string.Join("] [", StrataStudy.Parts)}] | start-stop [ROWS]");
                Console.Error.WriteLine("     | permuted NHANES.csv COUNT SPLITS | designs FOLDER | sparse STEM");
                return 2;
        }
    }

    /// <summary>Runs all where the words name none.</summary>
    private static int RunNamed(Dictionary<string, Action<Bench>> benchmarks, string[] words)
    {
        using var bench = new Bench(words.FirstOrDefault(File.Exists));
        foreach (var name in words.Any(benchmarks.ContainsKey) ? words.Where(benchmarks.ContainsKey) : benchmarks.Keys)
        {
            Console.WriteLine($"== {name}");
            benchmarks[name](bench);
        }

        return 0;
    }

    private static bool IsCount(string word) => int.TryParse(word, out var count) && count > 0;

    private static int Count(string[] words, int usual) =>
        words.FirstOrDefault(IsCount) is { } word ? int.Parse(word, CultureInfo.InvariantCulture) : usual;

    private static int InScratch(Action<Bench> run)
    {
        using var bench = new Bench(null);
        run(bench);
        return 0;
    }
}
