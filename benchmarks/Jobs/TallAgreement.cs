using System.Globalization;
using VgpencrCluster.Benchmarks.Inference;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>The curve from blocks against that from rows, on the same given folds, where a quadratic is least to be trusted.</summary>
internal static class TallAgreement
{
    private const int Rows = 150_000, Covariates = 20;

    private static readonly string Terms =
        string.Join(" + ", ["x1", .. Enumerable.Range(2, Covariates - 1).Select(x => $"ns(x{x}, df=3)")]);

    private static readonly Case[] Cases =
    [
        new("0.3% events", "binomial", (random, link) => random.NextBit(link - 6.1)),
        new("a heavy-tailed predictor", "binomial", (random, link) => random.NextBit(link - 1)) { HasHeavyTail = true },
        new("rows sorted by the outcome", "binomial", (random, link) => random.NextBit(link - 1)) { IsSorted = true },
        new("overdispersed counts with offsets", "poisson", (random, link) => random.NextCount(Math.Exp(link) * random.NextWait())),
        new("a few huge counts", "poisson", (random, link) => random.NextIndex(Rows / 3) == 0 ? 500 : random.NextCount(Math.Exp(link))),
        new("survival times", "cox", (random, link) => random.NextResponse(ResponseFamily.Cox, link)),
    ];

    public static void Run(Bench bench)
    {
        if (bench.PublicData is { } flights)
        {
            Compare(bench, "flights", flights, "binomial", TallSpeed.FlightsFormula);
        }

        foreach (var each in Cases)
        {
            File.WriteAllLines(bench.PathOf("data.csv"), each.Lines());
            var formula = each.Family switch
            {
                "cox" => $"Surv(y, status) ~ {Terms}",
                "poisson" => $"y ~ {Terms} + offset(o)",
                _ => $"y ~ {Terms}",
            };
            Compare(bench, each.Name, "data.csv", each.Family, formula);
        }
    }

    private static void Compare(Bench bench, string name, string data, string family, string formula)
    {
        string[] job = ["cv", data, "--family", family, "--formula", formula, "--fold-column", "fold", "--partition"];
        var (blocks, rows) = (bench.Job("blocks", [.. job, "blocks"]), bench.Job("rows", [.. job, "rows"]));
        var gap = bench.Column("blocks/cv_curve.csv", "error")
            .Zip(bench.Column("rows/cv_curve.csv", "error"), bench.Column("rows/cv_curve.csv", "se"))
            .Max(step => Math.Abs(step.First - step.Second) / step.Third);
        var isAlike = $"{bench.Summary("blocks").GetProperty("selected")}" == $"{bench.Summary("rows").GetProperty("selected")}";
        Console.WriteLine(
            $"{name}: the curves differ by at most {gap:G2} se, and select {(isAlike ? "the same" : "OTHER")} groups; "
            + $"{blocks.Seconds:F0} s against {rows.Seconds:F0} s; the run says {TallSpeed.Outcome(bench, "blocks")}");
    }

    private sealed record Case(string Name, string Family, Func<SeededRandom, double, double> Draw)
    {
        /// <summary>The first covariate then follows Student's t with two degrees of freedom.</summary>
        public bool HasHeavyTail { get; init; }

        public bool IsSorted { get; init; }

        public IEnumerable<string> Lines()
        {
            var random = new SeededRandom(1);
            List<double[]> rows = [.. Enumerable.Range(0, Rows).Select(_ => Row(random))];
            return (IsSorted ? [.. rows.OrderBy(row => row[0])] : rows)
                .Select(row => string.Join(',', row.Select(value => value.ToString("G7", CultureInfo.InvariantCulture))))
                .Prepend("y,status,o,fold," + string.Join(',', Enumerable.Range(1, Covariates).Select(x => $"x{x}")));
        }

        private double[] Row(SeededRandom random)
        {
            double[] x = [.. Enumerable.Range(0, Covariates).Select(_ => random.NextNormal())];
            x[0] /= HasHeavyTail ? Math.Sqrt(random.NextWait()) : 1;
            var offset = Family == "poisson" ? (3 * random.NextUniform()) - 2 : 0;
            var response = Draw(random, offset + (0.4 * x[0]) + (0.6 * Math.Sin(1.5 * x[1])) - (0.4 * x[2]) + (0.1 * x[3]));
            return [Math.Abs(response), response > 0 ? 1 : 0, offset, random.NextIndex(10), .. x];
        }
    }
}
