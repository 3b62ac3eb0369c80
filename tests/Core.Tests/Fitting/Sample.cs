using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>A regression problem held in arrays.</summary>
internal sealed record Sample(
    double[][] Rows, double[] Response, GroupLayout Groups, double[] Weights = null, int[] FoldLabels = null) : IObservations
{
    private static readonly Names Names = new("the sample", group => $"group {group}", column => $"column {column}");

    public int RowCount => Rows.Length;

    public bool[] Events { get; init; }

    public double[] Offsets { get; init; }

    public double[] Starts { get; init; }

    public int[] Strata { get; init; }

    /// <summary>Small, with a shape that the seed decides: tall or wide, collinear, unevenly scaled, weighted, with kept groups.</summary>
    public static Sample Awkward(int seed)
    {
        var random = new SeededRandom(seed);
        int[] sizes =
            [.. Enumerable.Range(0, 2 + random.NextIndex(14)).Select(_ => random.NextIndex(8) == 0 ? 15 : 1 + random.NextIndex(4))];
        var sample = Random(seed, 20 + random.NextIndex(70), sizes, correlation: new[] { 0, 0.5, 0.98 }[random.NextIndex(3)]);
        double[] scales = [.. sample.Rows[0].Select(_ => Math.Exp(random.NextNormal()))];
        var keeps = random.NextIndex(3) == 0;
        return sample with
        {
            Rows = [.. sample.Rows.Select(row => row.Zip(scales, (value, scale) => (value + 3) * scale).ToArray())],
            Groups = new GroupLayout(sizes, [.. sizes.Select((size, group) => keeps && group % 4 == 1 && size < 3)]),
            Weights = random.NextIndex(3) == 0 ? [.. sample.Rows.Select(_ => 0.2 + (5 * random.NextUniform()))] : null,
        };
    }

    /// <summary>Equally correlated normal columns, of which the first three matter.</summary>
    public static Sample Random(int seed, int rowCount, int[] sizes, double correlation = 0)
    {
        var random = new SeededRandom(seed, 1);
        double[] Row(double common) =>
            [.. Enumerable.Range(0, sizes.Sum())
                .Select(_ => (Math.Sqrt(correlation) * common) + (Math.Sqrt(1 - correlation) * random.NextNormal()))];
        double[][] rows = [.. Enumerable.Range(0, rowCount).Select(_ => Row(random.NextNormal()))];
        double[] response = [.. rows.Select(row => 5 + row.Zip([2, -1, 0.5], (value, slope) => value * slope).Sum() + random.NextNormal())];
        return new Sample(rows, response, new GroupLayout(sizes, new bool[sizes.Length]));
    }

    public Sample Subset(int[] rows)
    {
        T[] Pick<T>(T[] values) => values is null ? null : Array.ConvertAll(rows, row => values[row]);
        return new(Pick(Rows), Pick(Response), Groups, Pick(Weights))
        {
            Events = Pick(Events),
            Offsets = Pick(Offsets),
            Starts = Pick(Starts),
            Strata = Pick(Strata),
        };
    }

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride)
    {
        for (var row = 0; row < rowCount; row++)
        {
            Rows[firstRow + row].CopyTo(rows[(row * stride)..]);
        }
    }

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride)
    {
        for (var row = 0; row < rowCount; row++)
        {
            Groups.Part<double>(Rows[firstRow + row], group).CopyTo(rows[(row * stride)..]);
        }
    }

    public double[] Predict(Solution solution) =>
        [.. Rows.Select(row => solution.Intercept + row.Zip(solution.Totals, (value, slope) => value * slope).Sum())];

    public AnalysisSetup Prepare(AnalysisOptions options, Action<Diagnostic> warn = null, int cores = 1) =>
        AnalysisSetup.Prepare(this, options, Names, warn ?? (_ => { }), cores, CancellationToken.None);

    public Analysis Analyse(AnalysisOptions options)
    {
        using var setup = Prepare(options);
        return (setup with { IsChecked = false }).Run(slots: 1, progress: null, CancellationToken.None);
    }

    /// <summary>With all the warnings that a user would see.</summary>
    public Analysis Check(AnalysisOptions options)
    {
        var warnings = new List<Diagnostic>();
        using var setup = Prepare(options, warnings.Add);
        var analysis = setup.Run(slots: 1, progress: null, CancellationToken.None);
        return analysis with { Warnings = [.. warnings, .. analysis.Warnings] };
    }

    public Dataset ToDataset(DatasetStorage storage)
    {
        var rows = new Partitioner(FoldLabels is null ? FoldKind.Random : FoldKind.Given, RowCount, FoldLabels ?? []);
        return new DatasetBuilder(this, cores: 1, CancellationToken.None).Build(storage, rows, folds: 4, seed: 1, Names.Column);
    }

    public TrainingSet Train(DatasetStorage storage, Workspace workspace, Split split = default) =>
        Family.Gaussian.Train(DesignMatrix.Of(ToDataset(storage)), split, standardize: true, workspace);

    public WorkResult Run(DatasetStorage storage, WorkOrder order) => new Fitter(ToDataset(storage), CorePool.Alone)
        .Run(order with { Options = order.Options with { Posterior = PosteriorKind.Full } }, CancellationToken.None).Result;
}
