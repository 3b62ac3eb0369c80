using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>A kept exposure with the effect 0.5, and 200 independent columns of which 20 act on it and on the response.</summary>
/// <param name="Rows">n.</param>
/// <param name="OnExposure">Each confounder's coefficient, beside noise of variance 1.</param>
/// <param name="OnResponse">Likewise.</param>
internal sealed record ExposureDesign(int Rows, double OnExposure, double OnResponse)
{
    public const double Effect = 0.5;
    private const int Columns = 200, Confounders = 20;

    public static IReadOnlyList<ExposureDesign> All { get; } = [new(500, 0.1, 0.1), new(200, 0.3, 0.1), new(200, 0.1, 0.1)];

    public Interval Estimate(int dataset, int repeats)
    {
        var (random, x, y) = (new SeededRandom(dataset, Rows), new double[Rows, 1 + Columns], new double[Rows]);
        for (var row = 0; row < Rows; row++)
        {
            double sum = 0;
            for (var column = 1; column <= Columns; column++)
            {
                x[row, column] = random.NextNormal();
                sum += column <= Confounders ? x[row, column] : 0;
            }

            x[row, 0] = (OnExposure * sum) + random.NextNormal();
            y[row] = (Effect * x[row, 0]) + (OnResponse * sum) + random.NextNormal();
        }

        var data = new GroupedData(x, y, Enumerable.Range(0, 1 + Columns).Select(column => $"x{column}")) { KeptGroups = ["x0"] };
        return Vgpencr.Infer(data, new InferenceOptions { Repeats = repeats, Estimator = new() { MaxThreads = 1 } }).Intervals[0];
    }
}
