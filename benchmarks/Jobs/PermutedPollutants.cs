using System.Text.Json;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>
/// How often <c>infer</c> finds a pollutant in NHANES where none can matter. All 18 move together among the complete rows, so they keep
/// their skew and their correlations.
/// </summary>
internal static class PermutedPollutants
{
    public static void Run(Bench bench, string nhanes, int permutations, string splits)
    {
        var lines = File.ReadLines(nhanes).Select(line => line.Split(',')).ToList();
        var (header, rows) = (lines[0], lines.Skip(1).Where(row => !row.Any(cell => cell is "" or "NA")).ToArray());
        var (falseFindings, ageFindings) = (0, 0);
        for (var permutation = 1; permutation <= permutations; permutation++)
        {
            string[][] donors = [.. rows];
            new SeededRandom(permutation).Shuffle(donors.AsSpan());
            var mixed = rows.Zip(donors, (own, donor) => own.Select((cell, at) => IsPollutant(header[at]) ? donor[at] : cell));
            File.WriteAllLines(bench.PathOf("permuted.csv"), mixed.Prepend(header).Select(row => string.Join(',', row)));
            bench.Job("permuted", "infer", "permuted.csv", "--job", "nhanes.toml", "--repeats", splits, "--seed", $"{permutation}");
            var significant = bench.Summary("permuted").GetProperty("significant").Deserialize<string[]>()!;
            falseFindings += significant.Any(group => header.Where(IsPollutant).Any(group.Contains)) ? 1 : 0;
            ageFindings += significant.Contains("age_cent") ? 1 : 0;
        }

        Console.WriteLine($"{rows.Length} rows, {permutations} permutations: a pollutant passes in {falseFindings}, age in {ageFindings}");
    }

    private static bool IsPollutant(string column) => column is ['L', 'B', 'X', .., 'L', 'A'];
}
