using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;
using DenseMatrix = VgpencrCluster.Core.Foundation.Kernels.DenseMatrix;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>The passes over a likelihood's rows, against MathNet's products of the centred design.</summary>
public sealed class RowProductTests
{
    private const int Levels = 40;

    [Theory]
    [InlineData(true, true, 1)]
    [InlineData(true, false, 6)]
    [InlineData(false, true, 6)]
    [InlineData(false, false, 1)]
    public void Sparse_and_dense_rows_give_the_products_of_the_design(bool isSparse, bool isInOrder, int vectors)
    {
        var (random, sample) = (new Random(vectors), WithFactor(9000));
        var dataset = new DatasetBuilder(sample, 1, CancellationToken.None) { IsForMoments = false }.Build(
            DatasetStorage.RowsAlone, new Partitioner(FoldKind.Random, sample.RowCount, []), 4, 1, column => $"{column}");
        using var store = dataset.Store;
        int[] rows = [.. Enumerable.Range(0, sample.RowCount).Where(row => row % 11 > 0).OrderBy(row => isInOrder ? row : random.Next())];
        var (matrix, workspace) = (DesignMatrix.Of(dataset), new Workspace(new CorePool(2)));
        IRowProducts products =
            isSparse ? SparseRows.TryOf(matrix, rows, workspace) : new RowBatches(matrix, rows, workspace.Rows.Take(), workspace);
        var means = Matrix<double>.Build.DenseOfRowArrays(sample.Rows).ColumnSums() / sample.RowCount;
        var design = Matrix<double>.Build.DenseOfRowArrays(
            rows.Select(double[] (row) => [.. sample.Rows[row].Zip(means, (value, mean) => value - mean), sample.Response[row], 1]));
        var thetas = Matrix<double>.Build.Dense(vectors, dataset.Width, (_, column) => column % 5 == 1 ? 0 : random.NextDouble());
        var weights = Matrix<double>.Build.Dense(vectors, rows.Length, (_, _) => random.NextDouble());

        double[][] links = [.. Enumerable.Range(0, vectors).Select(_ => new double[rows.Length])];
        products.Multiply(thetas.ToRowArrays(), links);
        Close.Absolute(thetas.TransposeAndMultiply(design).ToRowMajorArray(), [.. links.SelectMany(link => link)], 1e-11);
        Close.Absolute((weights * design).ToRowMajorArray(), [.. products.Sum(weights.ToRowArrays()).SelectMany(sum => sum)], 1e-8);

        var expected = design.TransposeThisAndMultiply(design.MapIndexed((row, _, value) => weights[0, row] * value));
        var (moments, marginals) = (new DenseMatrix(), products.Marginals([.. weights.Row(0)]));
        products.Moments([.. weights.Row(0)], moments);
        moments.Mirror();
        Close.Absolute(
            expected.ToRowMajorArray(), [.. Enumerable.Range(0, moments.Rows).SelectMany(row => moments.Row(row).ToArray())], 1e-8);
        Close.Absolute([.. expected.Column(dataset.Width - 1), .. expected.Diagonal()], [.. marginals.Sums, .. marginals.Squares], 1e-8);
    }

    /// <summary>A number, a factor, another number, and the product of the last two.</summary>
    private static Sample WithFactor(int rowCount)
    {
        var random = new Random(1);
        double[] Row(double[] dummies, double number) => [random.NextDouble(), .. dummies, number, .. dummies.Select(one => one * number)];
        double[][] rows = [.. Enumerable.Range(0, rowCount).Select(_ => random.Next(Levels + 1))
            .Select(level => Row([.. Enumerable.Range(0, Levels).Select(other => other == level ? 1.0 : 0)], 3 + random.NextDouble()))];
        return new(rows, [.. rows.Select(_ => (double)random.Next(2))], new GroupLayout([1, Levels, 1, Levels], new bool[4]));
    }
}
