using System.Globalization;
using VgpencrCluster.Benchmarks.Jobs;
using VgpencrCluster.Core.Foundation.Randomness;
using static VgpencrCluster.Benchmarks.Inference.SetDesigns;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>The coverage, power and false alarms of credible sets, with responses simulated on real and simulated columns.</summary>
/// <param name="bench">For files and peers.</param>
/// <param name="datasets">For each line.</param>
/// <param name="files">A .bed of real genotypes, and the published NHANES table, where they were given.</param>
internal sealed class SetStudy(Bench bench, int datasets, string[] files)
{
    private const int Variants = 10, TinyEffects = 2000, TimedDatasets = 3, RegionVariants = 200, RegionEffects = 3;
    private const double VariantSize = 0.2;

    public static string[] Parts { get; } = ["splines", "nhanes", "variants", "region", "none", "background", "susie", "time"];

    public void Run(string[] parts)
    {
        foreach (var part in parts is [] ? Parts : parts)
        {
            Console.WriteLine($"== {part}: simulated responses, {datasets} datasets a line");
            var file = Array.Find(files, path => path.EndsWith(".bed", StringComparison.Ordinal) == (part != "nhanes"));
            var lines = part == "splines" ? Splines()
                : file is null ? ["not run, as its data was not given"]
                : part == "nhanes" ? Pollutants(file)
                : OnGenotypes(part, file[..^4]);
            foreach (var line in lines)
            {
                Console.WriteLine(line);
            }
        }
    }

    private string Each(Func<int, SetOutcome> ofDataset) =>
        SetOutcome.Summary([.. Enumerable.Range(1, datasets).AsParallel().AsOrdered().Select(ofDataset)]);

    private IEnumerable<string> Splines() =>
        from setting in CurveSizes
        from size in new[] { setting.Size, 0 }
        let summary = Each(dataset => OfSplines(setting.Family, size, dataset, bench.PathOf($"splines-{dataset}.csv")))
        select $"{setting.Family}, curves of {size}: {summary}";

    private IEnumerable<string> Pollutants(string path)
    {
        using var design = Load(path, "TELOMEAN ~ ns(log(cols('LBX*LA')), df=3)");
        using var plain = Load(path, "TELOMEAN ~ log(cols('LBX*LA'))");
        foreach (var size in new[] { 0.3, 0 })
        {
            yield return $"{plain.Groups.Count} pollutants in {plain.RowCount} rows, curves of {size}: "
                + Each(dataset => WithCurves(design, plain, default, size, new(dataset)).Find());
        }
    }

    private IEnumerable<string> OnGenotypes(string part, string prefix)
    {
        string[] people = [.. File.ReadLines(prefix + ".fam").Select(line => line.Split(' ', '\t')[1])];
        string Write(IEnumerable<double> response)
        {
            File.WriteAllLines(bench.PathOf("people.csv"), people.Zip(response, (id, y) => $"{id},{y}").Prepend("IID,y"));
            return bench.PathOf("people.csv");
        }

        using var genotypes = Load(Write(people.Select((_, row) => (double)row)), "y ~ .", prefix);
        PlantedSets Planted(int dataset) => WithVariants(genotypes, Variants, VariantSize, dataset);

        // The tiny effects' joint variance is a multiple of the noise's.
        PlantedSets Polygenic(int dataset, double variance = 1) =>
            WithVariants(genotypes, TinyEffects, Math.Sqrt(variance / TinyEffects), dataset) with { Truth = [] };
        SetOutcome InRegion(int dataset)
        {
            var first = new SeededRandom(dataset).NextIndex(genotypes.Groups.Count - RegionVariants);
            using var region = Load(bench.PathOf("people.csv"), "y ~ .", Excerpt(prefix, people.Length, first, $"region-{dataset}"));
            return WithVariants(region, RegionEffects, VariantSize, dataset).Find();
        }

        string Timed(int dataset)
        {
            var (planted, susie) = (Planted(dataset), Susie(prefix, [Planted(dataset)]));
            string[] job = ["infer", Write(planted.Response), "--formula", "y ~ .", "--genotypes", prefix];
            var (one, whole) = (bench.JobOnOneCore("sets", [.. job, "--repeats", "1"]), bench.JobOnOneCore("sets", job));
            return $"one core: the sets {planted.Find().Seconds:F1} s, infer with one split {one.Seconds:F1} s and with its 50 "
                + $"{whole.Seconds:F1} s{(susie is [var peer] ? $"; susie() {peer.Seconds:F1} s" : "")}";
        }

        return part switch
        {
            "variants" => [Each(dataset => Planted(dataset).Find())],
            "region" => [Each(InRegion)],
            "none" => [Each(dataset => WithVariants(genotypes, 0, 0, dataset).Find())],
            "background" =>
            [
                $"allowed for: {Each(dataset => Polygenic(dataset).Find())}",
                $"not allowed for: {Each(dataset => Polygenic(dataset).Find(allowsForBackground: false))}",
                $"a tenth of that variance, allowed for: {Each(dataset => Polygenic(dataset, 0.1).Find())}",
            ],
            "susie" => Susie(prefix, [.. Enumerable.Range(1, datasets).Select(Planted)]) is [_, ..] all ? [SetOutcome.Summary(all)] : [],
            _ => [.. Enumerable.Range(1, Math.Min(datasets, TimedDatasets)).Select(Timed)],
        };
    }

    /// <summary>Writes PLINK files of neighbouring variants, and returns their prefix.</summary>
    private string Excerpt(string prefix, int people, int first, string name)
    {
        const int Header = 3;
        var (bytes, width, copy) = (File.ReadAllBytes(prefix + ".bed"), (people + 3) / 4, bench.PathOf(name));
        File.WriteAllBytes(copy + ".bed", [.. bytes[..Header], .. bytes.AsSpan(Header + (first * width), RegionVariants * width)]);
        File.WriteAllLines(copy + ".bim", File.ReadLines(prefix + ".bim").Skip(first).Take(RegionVariants));
        File.WriteAllText(copy + ".fam", File.ReadAllText(prefix + ".fam"));
        return copy;
    }

    /// <summary>Empty where susieR is not installed.</summary>
    private List<SetOutcome> Susie(string prefix, PlantedSets[] all)
    {
        File.WriteAllLines(bench.PathOf("responses.txt"), all.Select(one => string.Join(' ', one.Response)));
        static int[][] Sets(string line) => [.. line.Split(';', StringSplitOptions.RemoveEmptyEntries)
            .Select(set => Array.ConvertAll(set.Split(' '), variant => int.Parse(variant, CultureInfo.InvariantCulture) - 1))];
        return bench.Peer("susieR", "susie.R", prefix, "responses.txt", "sets.txt") is { } seconds
            ? [.. File.ReadLines(bench.PathOf("sets.txt")).Select((line, at) => new SetOutcome(Sets(line), all[at].Truth, seconds[at]))]
            : [];
    }
}
