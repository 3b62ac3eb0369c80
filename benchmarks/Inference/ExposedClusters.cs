using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>200 clusters of 8 rows with a random intercept, of which a few have a kept exposure without any effect.</summary>
internal sealed record ExposedClusters(ResponseFamily Family, int Exposed)
{
    private const int Clusters = 200, Size = 8, Rows = Clusters * Size;

    public static IReadOnlyList<ExposedClusters> All { get; } =
        [.. Enum.GetValues<ResponseFamily>().SelectMany(family => (int[])[1, 2, 5], (family, count) => new ExposedClusters(family, count))];

    public double PValue(int dataset)
    {
        var (random, x, y) = (new SeededRandom(dataset, Exposed, (int)Family), new double[Rows, 2], new double[Rows]);
        double effect = 0;
        for (var row = 0; row < Rows; row++)
        {
            effect = row % Size == 0 ? random.NextNormal() : effect;
            (x[row, 0], x[row, 1]) = (row / Size < Exposed ? 1 : 0, random.NextNormal());
            y[row] = random.NextResponse(Family, effect + (0.5 * x[row, 1]));
        }

        var isCox = Family == ResponseFamily.Cox;
        var data = new GroupedData(x, isCox ? y.Select(Math.Abs) : y, ["exposure", "x"])
        {
            KeptGroups = ["exposure"],
            Events = isCox ? [.. y.Select(time => time > 0)] : null,
        };

        // A kept term is tested on all rows, so more splits would change nothing.
        return Vgpencr.Infer(data, new InferenceOptions
        {
            Repeats = 1,
            Halves = FoldScheme.Grouped(Enumerable.Range(0, Rows).Select(row => row / Size), 2),
            Estimator = new() { Family = Family, MaxThreads = 1, LambdaCount = 5 },
        }).OwnPValues["exposure"];
    }
}
