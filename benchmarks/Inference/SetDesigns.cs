using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>Plants effects in correlated columns, for the study of credible sets.</summary>
internal static class SetDesigns
{
    private const int Rows = 1000, Covariates = 30, BlockSize = 5, Curves = 3;
    private const double Correlation = 0.95;

    private static readonly Func<double, double>[] Shapes = [z => z, z => z * z, z => Math.Sin(1.2 * z), z => Math.Max(z, 0)];

    /// <summary>Each gives a curve about the same evidence.</summary>
    public static (ResponseFamily Family, double Size)[] CurveSizes { get; } =
        [(ResponseFamily.Gaussian, 0.3), (ResponseFamily.Binomial, 0.6), (ResponseFamily.Poisson, 0.25), (ResponseFamily.Cox, 0.4)];

    /// <summary>Splines of covariates that correlate within blocks. They go through a file at <paramref name="path"/>.</summary>
    public static SetOutcome OfSplines(ResponseFamily family, double size, int dataset, string path)
    {
        var random = new SeededRandom((int)family, dataset);
        IEnumerable<double> Block(double shared) => Enumerable.Range(0, BlockSize)
            .Select(_ => (Math.Sqrt(Correlation) * shared) + (Math.Sqrt(1 - Correlation) * random.NextNormal()));
        string Row(int row) =>
            $"{row}," + string.Join(',', Enumerable.Range(0, Covariates / BlockSize).SelectMany(_ => Block(random.NextNormal())));
        File.WriteAllLines(path, Enumerable.Range(0, Rows).Select(Row)
            .Prepend("y," + string.Join(',', Enumerable.Range(1, Covariates).Select(number => $"x{number}"))));
        using ModelFrame design = Load(path, "y ~ ns(., df=4)"), plain = Load(path, "y ~ .");
        return WithCurves(design, plain, family, size, random).Find();
    }

    public static ModelFrame Load(string path, string formula, string? genotypes = null) =>
        ModelFrame.Load(path, new(formula) { Table = new() { GenotypesPrefix = genotypes } }, _ => { });

    private static double[] ColumnOf(ModelFrame frame, int group)
    {
        var column = new double[frame.RowCount];
        frame.FillGroup(group, 0, column.Length, column, 1);
        return column;
    }

    private static int[] Pick(int count, int among, SeededRandom random)
    {
        int[] all = [.. Enumerable.Range(0, among)];
        random.Shuffle(all.AsSpan());
        return all[..count];
    }

    /// <summary>The curves are of the variables in <paramref name="plain"/>, and so need not lie in the design's bases.</summary>
    public static PlantedSets WithCurves(ModelFrame design, ModelFrame plain, ResponseFamily family, double size, SeededRandom random)
    {
        var truth = Pick(size > 0 ? Curves : 0, plain.Groups.Count, random);
        var curves = Array.ConvertAll(truth, group =>
        {
            var (x, shape) = (ColumnOf(plain, group), Shapes[random.NextIndex(Shapes.Length)]);
            var (mean, deviation) = MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(x);
            return Array.ConvertAll(x, value => shape((value - mean) / deviation));
        });
        return new(design, truth, PlantedSets.Respond(curves, size, design.RowCount, family, random), family);
    }

    public static PlantedSets WithVariants(ModelFrame genotypes, int count, double size, int dataset)
    {
        var random = new SeededRandom(count, dataset);
        var truth = Pick(count, genotypes.Groups.Count, random);
        var draws = PlantedSets.Respond(truth.Select(group => ColumnOf(genotypes, group)), size, genotypes.RowCount, default, random);
        return new(genotypes, truth, draws, default);
    }
}
