using MathNet.Numerics.Distributions;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>
/// Twelve covariates, each correlated 0.7 with the next, and each a group of its value and its square. With a signal, three of them
/// matter, and each has null neighbours.
/// </summary>
/// <param name="Name">For the table.</param>
/// <param name="Family">Of the response.</param>
/// <param name="Draw">A response from its row's signal, covariates and subject's effect. A negative time is a censored one.</param>
/// <param name="Visits">The rows of a subject, who shares most of each covariate between them.</param>
internal sealed record ErrorRateDesign(
    string Name, ResponseFamily Family, Func<double, double[], double, SeededRandom, double> Draw, int Visits = 1)
{
    private const int Covariates = 12, ScreenedCovariates = 300, Rows = 300;

    public static string[] TrueGroups { get; } = ["x2", "x6", "x10"];

    public static IReadOnlyList<ErrorRateDesign> All { get; } =
    [
        new("normal", ResponseFamily.Gaussian, (f, _, _, random) => f + random.NextNormal()),
        new("skewed", ResponseFamily.Gaussian, (f, _, _, random) => f + (Math.Exp(random.NextNormal()) / 2)),
        new("uneven", ResponseFamily.Gaussian, (f, x, _, random) => f + (Math.Exp(x[0] / 2) * random.NextNormal())),
        new("repeated", ResponseFamily.Gaussian, (f, _, subject, random) => f + subject + (random.NextNormal() / 2), Visits: 5),
        new("binomial", ResponseFamily.Binomial, (f, _, _, random) => random.NextUniform() < 1 / (1 + Math.Exp(-2 * f)) ? 1 : 0),
        new("poisson", ResponseFamily.Poisson, (f, _, _, random) => Count(Math.Exp(0.5 + (f / 2)), random)),
        new("overdispersed", ResponseFamily.Poisson, (f, _, _, random) => Count(Math.Exp(1 + (f / 2)) * random.NextWait(), random)),
        new("cox", ResponseFamily.Cox, (f, _, _, random) =>
            (random.NextWait() / Math.Exp(f), random.NextWait() / 0.3) is var (time, end) && time <= end ? time : -end),
    ];

    /// <summary>With 300 covariates in place of the twelve, under the screened posterior.</summary>
    public bool IsScreened { get; init; }

    /// <summary>The groups that one simulated dataset finds significant.</summary>
    public List<string> Significant(bool hasSignal, int dataset, int repeats)
    {
        var covariates = IsScreened ? ScreenedCovariates : Covariates;
        var (random, x, y) = (new SeededRandom(dataset, hasSignal ? 1 : 0), new double[Rows, 2 * covariates], new double[Rows]);
        var (shared, subject) = (Array.Empty<double>(), 0.0);
        for (var row = 0; row < Rows; row++)
        {
            (shared, subject) = row % Visits == 0 ? (Correlated(covariates, random), random.NextNormal()) : (shared, subject);
            double[] z = [.. shared.Zip(Correlated(covariates, random), (common, own) => (0.9 * common) + (0.436 * own))];
            foreach (var (index, value) in z.Index())
            {
                (x[row, 2 * index], x[row, (2 * index) + 1]) = (value, value * value);
            }

            y[row] = Draw(hasSignal ? (0.6 * z[2]) + (0.4 * ((z[6] * z[6]) - 1)) - (0.6 * z[10]) : 0, z, subject, random);
        }

        var groups = Enumerable.Range(0, 2 * covariates).Select(column => $"x{column / 2}");
        var data = Family == ResponseFamily.Cox
            ? new GroupedData(x, y.Select(Math.Abs), groups) { Events = [.. y.Select(time => time > 0)] }
            : new GroupedData(x, y, groups);
        var result = Vgpencr.Infer(data, new InferenceOptions
        {
            Repeats = repeats,
            Halves = Visits > 1 ? FoldScheme.Grouped(Enumerable.Range(0, Rows).Select(row => row / Visits), 2) : FoldScheme.Random(2),
            Estimator = new() { Family = Family, MaxThreads = 1, Posterior = IsScreened ? PosteriorKind.Screened : PosteriorKind.Full },
        });
        return [.. result.PValues.Where(entry => entry.Value < 0.05).Select(entry => entry.Key)];
    }

    private static double[] Correlated(int covariates, SeededRandom random)
    {
        var z = new double[covariates];
        for (var index = 0; index < z.Length; index++)
        {
            z[index] = index == 0 ? random.NextNormal() : (0.7 * z[index - 1]) + (Math.Sqrt(0.51) * random.NextNormal());
        }

        return z;
    }

    private static double Count(double mean, SeededRandom random) => Poisson.Sample(new Random((int)(random.NextBits() >> 33)), mean);
}
