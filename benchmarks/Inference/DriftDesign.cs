using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>A cohort with six kept columns: a treatment, a rare dummy, a skewed column and three normal ones.</summary>
/// <param name="Name">For the output.</param>
/// <param name="Rows">About two thirds have the event.</param>
internal sealed record DriftDesign(string Name, int Rows)
{
    private const double Effect = 0.7, Change = 0.4;

    public static DriftDesign[] All { get; } =
    [
        new("60 rows", 60),
        new("300 rows", 300),
        new("5,000 rows", 5000),
        new("300 rows, tied times", 300) { IsRounded = true },
        new("300 rows, weights", 300) { HasWeights = true },
        new("600 rows, late entry and strata", 600) { EntersLate = true },
        new("300 rows, the treatment's ratio goes from 2 to 1", 300) { LateEffect = 0 },
        new("1,000 rows, the same", 1000) { LateEffect = 0 },
        new("300 rows, it goes from 2 to 0.5", 300) { LateEffect = -Effect },
        new("1,000 rows, the same", 1000) { LateEffect = -Effect },
    ];

    public bool IsRounded { get; init; }

    public bool HasWeights { get; init; }

    public bool EntersLate { get; init; }

    /// <summary>The treatment's log hazard ratio later in the follow-up.</summary>
    public double LateEffect { get; init; } = Effect;

    public bool IsWarnedOf(int seed)
    {
        var random = new SeededRandom(seed);
        var (x, starts, stops, events) = (new double[Rows, 6], new double[Rows], new double[Rows], new bool[Rows]);
        for (var row = 0; row < Rows; row++)
        {
            (x[row, 0], x[row, 1], x[row, 2]) = (row % 2, row % 19 == 0 ? 1 : 0, Math.Exp(random.NextNormal()));
            (x[row, 3], x[row, 4], x[row, 5]) = (random.NextNormal(), random.NextNormal(), random.NextNormal());
            var rate = Math.Exp((0.5 * x[row, 1]) + (0.1 * x[row, 2]) + (0.6 * x[row, 3]) - (0.3 * x[row, 4]) - 0.5);
            rate *= EntersLate ? 1 + (row % 3) : 1;
            var (early, late, wait) = (rate * Math.Exp(Effect * x[row, 0]), rate * Math.Exp(LateEffect * x[row, 0]), random.NextWait());
            var failure = wait < early * Change ? wait / early : Change + ((wait - (early * Change)) / late);
            var end = 2 * random.NextWait();
            starts[row] = EntersLate ? 2 * random.NextUniform() : 0;
            (stops[row], events[row]) = (starts[row] + Math.Min(failure, end), failure <= end);
        }

        string[] groups = ["treatment", "rare", "skewed", "a", "b", "c"];
        var data = new GroupedData(x, stops.Select(stop => IsRounded ? Math.Ceiling(10 * stop) : stop), groups)
        {
            KeptGroups = groups,
            Events = events,
            Weights = HasWeights ? Array.ConvertAll(stops, _ => Math.Exp(random.NextNormal())) : null,
            Starts = EntersLate ? starts : null,
            Strata = EntersLate ? [.. stops.Select((_, row) => $"{row % 3}")] : null,
        };
        var fit = Vgpencr.Fit(data, new() { Family = ResponseFamily.Cox, Lambda = 1, LambdaCount = 2, MaxThreads = 1 });
        return fit.Warnings.Any(warning => warning.Contains("not proportional"));
    }
}
