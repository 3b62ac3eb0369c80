using System.Text.Json;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>Matthews' correlation of the selected with the true groups on additive 50, for the defaults and for group MCP.</summary>
internal static class FamilySelection
{
    public const int Datasets = 40;

    private const int Covariates = 50;

    private static readonly int[] TrueCovariates = [1, 3, 4, 5];

    public static void Run(Bench bench, string[] families, int datasets)
    {
        var hasPeer = bench.HasPackage("grpreg");
        Console.Write(hasPeer ? "" : "Group MCP is not run, as R or its package grpreg is not installed.\n");
        foreach (var family in families is [] ? FamilySpeed.Families : families)
        {
            var scores = Enumerable.Range(1, datasets).AsParallel().AsOrdered().Select(seed =>
            {
                var (data, folder) = ($"{family}-{seed}.csv", $"{family}-{seed}");
                bench.Tool("simulate", "additive", "--size", $"{Covariates}", "--family", family, "--seed", $"{seed}", "--out", data);
                bench.Job(folder, "cv", data, "--family", family, "--formula", FamilySpeed.Response(family) + " ~ ns(., df=4)");
                var ours = bench.Summary(folder).GetProperty("selected").Deserialize<string[]>()!;
                var theirs = hasPeer ? bench.Peer("grpreg", "mcp.R", family, data) : null;
                return (Ours: Mcc(z => ours.Contains($"ns(z{z}, df=4)")), Mcp: theirs is null ? double.NaN : Mcc(z => theirs.Contains(z)));
            }).ToList();
            var (own, mcp) = (Estimate.Of(scores.ConvertAll(pair => pair.Ours)), Estimate.Of(scores.ConvertAll(pair => pair.Mcp)));
            Console.WriteLine($"{family}: MCC {own.Mean:F3} ({own.StandardError:F3}), group MCP's {mcp.Mean:F3} ({mcp.StandardError:F3})");
        }
    }

    private static double Mcc(Func<int, bool> isSelected)
    {
        double selected = Enumerable.Range(1, Covariates).Count(isSelected), real = TrueCovariates.Length;
        var spread = Math.Sqrt(selected * real * (Covariates - selected) * (Covariates - real));
        return spread == 0 ? 0 : ((Covariates * TrueCovariates.Count(isSelected)) - (selected * real)) / spread;
    }
}
