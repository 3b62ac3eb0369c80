using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>A kept binary exposure, a confounder and six null covariates, in the two designs of epidemiology that mislead most.</summary>
/// <param name="Name">For the table.</param>
/// <param name="Family">Of the response.</param>
/// <param name="Draw">From a row's link: its response, weight and offset, or null where it is not sampled.</param>
internal sealed record SampledDesign(string Name, ResponseFamily Family, Func<double, SeededRandom, (double, double, double)?> Draw)
{
    private const double Effect = 0.5;
    private const int Rows = 600, Columns = 8;

    public static IReadOnlyList<SampledDesign> All { get; } =
    [
        new("case-control", ResponseFamily.Binomial, (link, random) =>
            random.NextBit(link - 5) == 1 ? (1, 1, 0) : random.NextIndex(50) == 0 ? (0, 50, 0) : null),
        new("person-time", ResponseFamily.Poisson, (link, random) =>
            (random.NextWait() / Math.Exp(link - 1), 5 * random.NextUniform()) is var (time, end) && time <= end
                ? (1, 1, Math.Log(time))
                : (0, 1, Math.Log(end))),
    ];

    public static bool Covers(Interval interval) => interval.Lower <= Effect && Effect <= interval.Upper;

    /// <summary>The exposure's interval, and whether the confounder is found.</summary>
    public (Interval Exposure, bool FindsConfounder) Estimate(int dataset, int repeats)
    {
        var (random, x) = (new SeededRandom(dataset, (int)Family), new double[Rows, Columns]);
        double[] y = new double[Rows], weights = new double[Rows], offsets = new double[Rows];
        for (var row = 0; row < Rows;)
        {
            x[row, 1] = random.NextNormal();
            x[row, 0] = random.NextBit((0.5 * x[row, 1]) - 0.5);
            if (Draw((Effect * x[row, 0]) + (0.5 * x[row, 1]), random) is { } drawn)
            {
                for (var column = 2; column < Columns; column++)
                {
                    x[row, column] = random.NextNormal();
                }

                (y[row], weights[row], offsets[row]) = drawn;
                row++;
            }
        }

        var data = new GroupedData(x, y, Enumerable.Range(0, Columns).Select(column => $"x{column}"))
        {
            KeptGroups = ["x0"],
            Weights = weights,
            Offsets = offsets,
        };
        var result = Vgpencr.Infer(data, new InferenceOptions { Repeats = repeats, Estimator = new() { Family = Family, MaxThreads = 1 } });
        return (result.Intervals[0], result.PValues["x1"] < 0.05);
    }
}
