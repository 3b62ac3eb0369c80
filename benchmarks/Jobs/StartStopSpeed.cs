using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The path of a stratified start-stop Cox model on one core: against adelie, and with ten times the rows.</summary>
internal static class StartStopSpeed
{
    public const int UsualRows = 20_000;

    private const int Columns = 400, GroupSize = 4, TrueColumns = 20, Strata = 5, MostVisits = 4;

    /// <summary>adelie's time is that of its fit alone, so ours is given both with and without starting and reading the file.</summary>
    public static void Run(Bench bench, int rows)
    {
        File.WriteAllLines(
            bench.PathOf("groups.csv"),
            Enumerable.Range(0, Columns).Select(column => $"x{column},g{column / GroupSize}").Prepend("column,group"));
        (double Whole, double Alone) Fit(int count)
        {
            File.WriteAllLines(bench.PathOf("visits.csv"), Lines().Take(1 + count));
            var run = bench.JobOnOneCore(
                "out", "fit", "visits.csv", "--family", "cox", "--groups", "groups.csv", "--formula",
                "Surv(start, stop, status) ~ . + strata(site)");
            var alone = bench.Column("out/timings.csv", "seconds").Sum();
            Console.WriteLine($"{count:N0} x {Columns}: {run}; the fit and its checks alone {alone:F2} s");
            return (run.Seconds, alone);
        }

        var ours = Fit(rows);
        if (bench.Peer("adelie", "start-stop.R", "visits.csv", $"{GroupSize}") is [var seconds])
        {
            Console.WriteLine(
                $"  adelie: {seconds:F2} s, {seconds / ours.Alone:F2} times our fit, {seconds / ours.Whole:F2} times our command");
        }

        var (whole, alone) = Fit(10 * rows);
        Console.WriteLine(
            $"  ten times the rows: the fit takes {alone / ours.Alone:F1} times as long, the command {whole / ours.Whole:F1}");
    }

    /// <summary>Subjects enter late, and have up to four rows, between which half of each column's variance is new.</summary>
    private static IEnumerable<string> Lines()
    {
        var random = new SeededRandom(1);
        yield return string.Join(',', ["start", "stop", "status", "site", .. Enumerable.Range(0, Columns).Select(column => $"x{column}")]);
        for (var subject = 0; ; subject++)
        {
            double[] own = [.. Enumerable.Range(0, Columns).Select(_ => random.NextNormal())];
            var (start, isEvent, site) = (Math.Round(2 * random.NextUniform(), 6), false, subject % Strata);
            for (var visit = 0; visit < MostVisits && !isEvent; visit++)
            {
                var values = Array.ConvertAll(own, value => Math.Round((value + random.NextNormal()) / Math.Sqrt(2), 3));
                var rate = 0.08 * (1 + site) * Math.Exp(0.15 * values[..TrueColumns].Sum());
                var (failure, next) = (random.NextWait() / rate, 0.5 + random.NextUniform());
                var stop = Math.Round(start + Math.Min(failure, next) + 2e-6, 6);
                isEvent = failure < next;
                double[] cells = [start, stop, isEvent ? 1 : 0, site, .. values];
                yield return string.Join(',', cells.Select(cell => FormattableString.Invariant($"{cell}")));
                start = stop;
            }
        }
    }
}
