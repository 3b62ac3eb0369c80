namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>100 × 10 folds with a link on tall data: against the Gaussian job, against fits from rows, and against adelie.</summary>
internal static class TallSpeed
{
    public const string FlightsFormula =
        "late ~ carrier + origin + dest + month + weekday + ns(day, df=4) + ns(hour, df=8) + ns(distance, df=4) + ns(temp, df=4) "
        + "+ ns(humid, df=4) + ns(wind, df=4) + rain + visibility + carrier:origin + month:ns(hour, df=4) + origin:month";

    private const int Covariates = 100, Columns = 4 * Covariates;

    private static readonly string[] Repeated = ["--repeats", "100", "--partition", "blocks"];

    public static void AgainstGaussian(Bench bench)
    {
        Measured Cv(string family, int rows)
        {
            var data = bench.Simulate(Covariates, rows, family);
            var run = bench.Job("out", ["cv", data, "--family", family, "--formula", Bench.Splines, .. Repeated]);
            File.Delete(bench.PathOf(data));
            Console.WriteLine($"{family}, {rows:N0} rows: {run}; {Outcome(bench, "out")}");
            return run;
        }

        var gaussian = Cv("gaussian", 1_000_000);
        foreach (var family in (string[])["binomial", "poisson"])
        {
            var (tenth, whole) = (Cv(family, 100_000), Cv(family, 1_000_000));
            Console.WriteLine(
                $"{family}: {whole.Seconds / gaussian.Seconds:F1} times the Gaussian job, and {whole.Seconds / tenth.Seconds:F1} times "
                + $"a tenth of the rows; the main pass makes {PassGigaflops(bench, 1_000_000):F0} GFLOP/s on each core");
        }
    }

    public static void Flights(Bench bench)
    {
        if (bench.PublicData is not { } data)
        {
            Console.WriteLine("Not run: give the flights' file.");
            return;
        }

        var run = bench.JobOnOneCore("out", "cv", data, "--family", "binomial", "--formula", FlightsFormula, "--repeats", "100");
        Console.WriteLine($"100 x 10 folds on one core: {run}; {Outcome(bench, "out")}");
        CompareWithAdelie(bench, data, FlightsFormula, "late", run.Seconds);
    }

    public static void Cox(Bench bench)
    {
        var data = bench.Simulate(Covariates, 200_000, "cox");
        string[] job = ["cv", data, "--family", "cox", "--formula", "Surv(time, status) ~ ns(., df=4)"];
        var (rows, blocks) = (bench.Job("rows", [.. job, "--partition", "rows"]), bench.Job("out", [.. job, .. Repeated]));
        Console.WriteLine($"One repeat from rows: {rows}. 100 from blocks: {blocks}; {Outcome(bench, "out")}");
        Console.WriteLine($"A fit is {rows.Seconds / 11 / (blocks.Seconds / 1001):F0} times as fast");
    }

    public static void ExactFit(Bench bench)
    {
        var data = bench.Simulate(Covariates, 200_000, "binomial");
        var run = bench.JobOnOneCore("out", "cv", data, "--family", "binomial", "--formula", Bench.Splines, "--partition", "rows");
        Console.WriteLine($"10 folds from rows on one core: {run}, so {run.Seconds / 11:F1} s a fit");
        CompareWithAdelie(bench, data, Bench.Splines, "y", run.Seconds / 11);
    }

    public static string Outcome(Bench bench, string folder)
    {
        var summary = bench.Summary(folder);
        var check = summary.TryGetProperty("block_check", out var found)
            ? $", a gap of {found.GetProperty("gap_in_se").GetDouble():G2} se"
            : "";
        return $"{summary.GetProperty("partition")}{check}, {summary.GetProperty("selected").GetArrayLength()} groups";
    }

    private static void CompareWithAdelie(Bench bench, string data, string formula, string response, double seconds)
    {
        bench.ToolInto("design.csv", "design", data, "--formula", formula, "--family", "binomial");
        if (bench.Peer("adelie", "path.R", data, response, "design.csv", "out/coefficients.csv") is [var usual, var whole])
        {
            Console.WriteLine(
                $"adelie's path: {usual:F1} s, {usual / seconds:F2} times as long; "
                + $"with all its 100 values {whole:F1} s, {whole / seconds:F2}");
        }
    }

    /// <summary>It counts −ℓ″, and the links and ℓ′ at 102 points, over the time of the units that sum the blocks' curvature.</summary>
    private static double PassGigaflops(Bench bench, int rows)
    {
        var lines = File.ReadLines(bench.PathOf("out/timings.csv")).Skip(1);
        var seconds = lines.Zip(bench.Column("out/timings.csv", "seconds"))
            .Where(unit => unit.First.StartsWith("sums,", StringComparison.Ordinal)).Take(100).Sum(unit => unit.Second);
        return (double)rows * Columns * (Columns + (4 * 102)) / seconds / 1e9;
    }
}
