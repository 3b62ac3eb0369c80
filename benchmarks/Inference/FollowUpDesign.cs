using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>A simulated study with its subjects, where they have several rows.</summary>
internal sealed record FollowUp(GroupedData Data, int[]? Subjects)
{
    public FoldScheme Folds(int count) => Subjects is null ? FoldScheme.Random(count) : FoldScheme.Grouped(Subjects, count);
}

/// <summary>
/// Studies with the same number of events and the same effects, drawn plainly or with start times, strata or matched sets. The columns
/// are standard normal. The first group is a kept exposure without effect, and the next five matter.
/// </summary>
/// <param name="Name">For the output.</param>
/// <param name="Family">Cox or binomial.</param>
/// <param name="IsPlain">Whether every row is an independent subject, with one baseline.</param>
/// <param name="Cases">For a binary response: of so many rows…</param>
/// <param name="SetSize">…in so many, be they matched or not.</param>
internal sealed record FollowUpDesign(string Name, ResponseFamily Family, bool IsPlain, int Cases = 0, int SetSize = 0)
{
    public const string Exposure = "exposure";
    public const int Candidates = 40;

    private const int Events = 200, Subjects = 500, GroupSize = 2, Columns = 1 + (Candidates * GroupSize), Strata = 4;

    /// <summary>Between a subject's values at one visit and the next.</summary>
    private const double Persistence = 0.7;

    private static readonly double[] Effects = [0.15, 0.2, 0.25, 0.3, 0.35];

    /// <summary>Each plain design comes before those that are compared with it.</summary>
    public static FollowUpDesign[] All { get; } =
    [
        new("plain Cox", ResponseFamily.Cox, IsPlain: true),
        new("start-stop in 4 strata", ResponseFamily.Cox, IsPlain: false),
        new("unmatched, 1:1", ResponseFamily.Binomial, IsPlain: true, 1, 2),
        new("matched pairs", ResponseFamily.Binomial, IsPlain: false, 1, 2),
        new("unmatched, 1:3", ResponseFamily.Binomial, IsPlain: true, 1, 4),
        new("matched, 1:3", ResponseFamily.Binomial, IsPlain: false, 1, 4),
        new("matched, 2:6", ResponseFamily.Binomial, IsPlain: false, 2, 8),
    ];

    public static string[] TrueGroups { get; } = [.. Effects.Select((_, group) => $"g{group}")];

    public VgpencrOptions Options => new() { Family = Family, MaxThreads = 1, LambdaCount = 40 };

    public FollowUp Draw(int seed, bool hasSignal)
    {
        var random = new SeededRandom(seed, Array.IndexOf(All, this));
        double[] slopes = [.. Enumerable.Range(0, Columns)
            .Select(column => hasSignal && column > 0 ? Effects.ElementAtOrDefault((column - 1) / GroupSize) : 0)];
        return Family == ResponseFamily.Cox ? Cohort(slopes, random) : CasesAndControls(slopes, random);
    }

    private static double[] Normals(SeededRandom random) => [.. Enumerable.Range(0, Columns).Select(_ => random.NextNormal())];

    private static string[] Groups() =>
        [.. Enumerable.Range(0, Columns).Select(column => column == 0 ? Exposure : $"g{(column - 1) / GroupSize}")];

    private static double[,] Matrix(List<double[]> rows)
    {
        var matrix = new double[rows.Count, Columns];
        rows.Index().ToList().ForEach(row => Buffer.BlockCopy(row.Item, 0, matrix, row.Index * Columns * 8, Columns * 8));
        return matrix;
    }

    /// <summary>Cases whose normal columns are shifted by β follow the logistic model with those slopes.</summary>
    private FollowUp CasesAndControls(double[] slopes, SeededRandom random)
    {
        var (rows, sets) = (new List<double[]>(), Events / Cases);
        for (var set = 0; set < sets; set++)
        {
            var shared = IsPlain ? new double[Columns] : Normals(random);
            rows.AddRange(Enumerable.Range(0, SetSize).Select(double[] (member) =>
                [.. Normals(random).Select((own, column) => own + (shared[column] / 2) + (member < Cases ? slopes[column] : 0))]));
        }

        return new(
            new(Matrix(rows), rows.Select((_, row) => row % SetSize < Cases ? 1.0 : 0), Groups())
            {
                KeptGroups = [Exposure],
                Strata = IsPlain ? null : [.. rows.Select((_, row) => $"{row / SetSize}")],
            },
            Subjects: null);
    }

    /// <summary>Subjects enter late and are measured again at random visits. The study ends with its last wanted event.</summary>
    private FollowUp Cohort(double[] slopes, SeededRandom random)
    {
        const double Horizon = 6;
        List<(double[] Values, double Start, double Stop, bool IsEvent, int Subject)> rows = [];
        for (var subject = 0; subject < Subjects; subject++)
        {
            var (values, start, isEvent) = (Normals(random), IsPlain ? 0 : random.NextUniform(), false);
            while (!isEvent && start < Horizon)
            {
                var rate = (IsPlain ? 0.25 : 0.1 * (1 + (subject % Strata))) * Math.Exp(values.Zip(slopes, (x, slope) => x * slope).Sum());
                var (failure, visit) = (random.NextWait() / rate, IsPlain ? Horizon : 0.5 + random.NextUniform());
                rows.Add((values, start, start += Math.Min(failure, visit), isEvent = failure < visit, subject));
                values = [.. values.Zip(Normals(random), (old, fresh) =>
                    (Persistence * old) + (Math.Sqrt(1 - (Persistence * Persistence)) * fresh))];
            }
        }

        var end = rows.Where(row => row.IsEvent).Select(row => row.Stop).Order().ElementAt(Events - 1);
        rows.RemoveAll(row => row.Start >= end);
        return new(
            new(Matrix(rows.ConvertAll(row => row.Values)), rows.Select(row => Math.Min(row.Stop, end)), Groups())
            {
                KeptGroups = [Exposure],
                Events = rows.ConvertAll(row => row.IsEvent && row.Stop <= end),
                Starts = IsPlain ? null : rows.ConvertAll(row => row.Start),
                Strata = IsPlain ? null : rows.ConvertAll(row => $"{row.Subject % Strata}"),
            },
            IsPlain ? null : [.. rows.Select(row => row.Subject)]);
    }
}
