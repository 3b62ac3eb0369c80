using System.Text.Json;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>10-fold cross-validation on simulated genotypes of 20,000 people, in genes of ten variants, of which ten matter.</summary>
internal static class ManyVariants
{
    private const int People = 20_000, GeneSize = 10, PlantedGenes = 10;

    /// <summary>Of a variant's count.</summary>
    private const double MeanVariance = 0.38;

    public static void Run(Bench bench)
    {
        foreach (var variants in (int[])[10_000, 100_000])
        {
            var planted = Simulate(bench, People, variants, effect: 0.05, background: 0);
            var run = bench.Job("genes", "cv", "people.csv", "--formula", "y ~ .", "--genotypes", "people", "--groups", "genes.csv");
            var selected = bench.Summary("genes").GetProperty("selected").Deserialize<string[]>()!;
            Console.WriteLine(
                $"{variants:N0} variants, {Environment.ProcessorCount} cores: {run}; {selected.Intersect(planted).Count()} of the "
                + $"{PlantedGenes} planted genes, and {selected.Except(planted).Count()} others");
        }
    }

    /// <summary>
    /// Within a gene an allele copies the last variant's half of the time, and one call in a hundred is missing. A planted gene's
    /// first three variants have the effect, and all variants have small ones that add about the variance
    /// <paramref name="background"/>. The table lists the people in another order than the .fam.
    /// </summary>
    public static List<string> Simulate(Bench bench, int people, int variants, double effect, double background)
    {
        var (random, spacing) = (new SeededRandom(variants), variants / GeneSize / PlantedGenes);
        var (response, alleles, codes) = (new double[people], new int[2 * people], new byte[people / 4]);
        using (var bed = File.Create(bench.PathOf("people.bed")))
        {
            bed.Write([0x6C, 0x1B, 1]);
            for (var variant = 0; variant < variants; variant++)
            {
                var (frequency, slope) =
                    (13 + random.NextIndex(116), variant / GeneSize % spacing == 0 && variant % GeneSize < 3 ? effect : 0);
                slope += background > 0 ? Math.Sqrt(background / (MeanVariance * variants)) * random.NextNormal() : 0;
                for (var person = 0; person < people; person++)
                {
                    var bits = random.NextBits();
                    for (var copy = 2 * person; copy < 2 * (person + 1); copy++, bits >>= 9)
                    {
                        alleles[copy] = variant % GeneSize > 0 && (bits & 256) > 0 ? alleles[copy] : (int)(bits & 255) < frequency ? 1 : 0;
                    }

                    var count = alleles[2 * person] + alleles[(2 * person) + 1];
                    response[person] += slope * count;
                    codes[person / 4] = (byte)((codes[person / 4] >> 2) | ((bits % 100 == 0 ? 1 : count == 2 ? 0 : 3 - count) << 6));
                }

                bed.Write(codes);
            }
        }

        var (everyone, all) = (Enumerable.Range(0, people), Enumerable.Range(0, variants));
        File.WriteAllLines(bench.PathOf("people.fam"), everyone.Select(person => $"f{person} p{person} 0 0 1 -9"));
        File.WriteAllLines(bench.PathOf("people.bim"), all.Select(variant => $"1\trs{variant}\t0\t{variant + 1}\tA\tG"));
        File.WriteAllLines(bench.PathOf("genes.csv"),
            all.Select(variant => $"rs{variant},gene{variant / GeneSize}").Prepend("column,group"));
        File.WriteAllLines(
            bench.PathOf("people.csv"),
            everyone.Reverse().Select(person => $"p{person},{response[person] + random.NextNormal()}").Prepend("IID,y"));
        return [.. Enumerable.Range(0, PlantedGenes).Select(gene => $"gene{gene * spacing}")];
    }
}
