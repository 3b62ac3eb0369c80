namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>Seconds for each fit of a cross-validation on one core, for the families with a link, against grpreg and adelie.</summary>
internal static class FamilySpeed
{
    /// <summary>Ours has ten folds. A peer has the fewest that adelie takes, to save time, and so smaller training sets.</summary>
    private const int Repeats = 3, PeerFolds = 3;

    public static readonly string[] Families = ["binomial", "poisson", "cox"];

    /// <summary>Each covariate becomes a spline of so many columns.</summary>
    private static readonly (string Name, int Rows, int Covariates, int Columns)[] Sizes =
        [("small", 1000, 222, 3), ("large", 2000, 2500, 4)];

    public static bool IsChoice(string word) => Families.Contains(word) || Sizes.Any(size => size.Name == word);

    public static string Response(string family) => family == "cox" ? "Surv(time, status)" : "y";

    /// <param name="bench">The scratch folder.</param>
    /// <param name="choices">Families and sizes. Where none of a kind is named, all are run.</param>
    public static void Run(Bench bench, string[] choices)
    {
        foreach (var size in Sizes.Where(size => choices.Contains(size.Name)).ToArray() is [_, ..] named ? named : Sizes)
        {
            foreach (var family in choices.Any(Families.Contains) ? Families.Intersect(choices) : Families)
            {
                var data = bench.Simulate(size.Covariates, size.Rows, family);
                var run = bench.JobOnOneCore(
                    "out", "cv", data, "--family", family, "--formula", $"{Response(family)} ~ ns(., df={size.Columns})", "--repeats",
                    $"{Repeats}");
                var (fits, summary) = (1 + (10 * Repeats), bench.Summary("out"));
                Console.WriteLine(
                    $"{family}, {size.Rows:N0} x {size.Covariates * size.Columns:N0}: {run.Seconds / fits:F3} s a fit ({fits} fits in "
                    + $"{run}); {summary.GetProperty("posterior")}, {summary.GetProperty("selected").GetArrayLength()} groups");
                foreach (var peer in (string[])["grpreg", "adelie"])
                {
                    if (bench.Peer(peer, "families.R", peer, family, data, $"{size.Columns}", $"{PeerFolds}") is [var seconds])
                    {
                        var each = seconds / (1 + PeerFolds);
                        Console.WriteLine(
                            $"  {peer}: {each:F3} s a fit ({1 + PeerFolds} fits in {seconds:F1} s), "
                            + $"{each * fits / run.Seconds:F1} times ours");
                    }
                }

                File.Delete(bench.PathOf(data));
            }
        }
    }
}
