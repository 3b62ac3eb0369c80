using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Foundation.Kernels;
using DenseMatrix = VgpencrCluster.Core.Foundation.Kernels.DenseMatrix;

namespace VgpencrCluster.Core.Tests.Kernels;

public sealed class ProductAndRankTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_product_over_some_columns_agrees_with_MathNet(int seed)
    {
        var random = new Random(seed);
        Matrix<double> Draw(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns, (_, _) => random.NextDouble() - 0.5);
        var left = Draw(1 + random.Next(14), 1 + random.Next(30));
        int[] places = [0, .. Enumerable.Range(1, left.ColumnCount - 1).Where(_ => random.Next(3) > 0)];
        var (right, start) = (Draw(2 + places.Length, (2 * seed) - 1), Draw(left.RowCount, (2 * seed) - 1));
        var target = Dense(start);

        MatrixProduct.Add(left.ToRowMajorArray(), left.ColumnCount, places, Dense(right), firstRight: 2, target);

        var used = Matrix<double>.Build.DenseOfColumnVectors(places.Select(left.Column));
        var expected = start + (used * right.SubMatrix(2, places.Length, 0, right.ColumnCount));
        Close.Absolute(
            expected.ToRowMajorArray(), [.. Enumerable.Range(0, target.Rows).SelectMany(row => target.Row(row).ToArray())], 1e-13);
    }

    /// <summary>Short vectors take no radix sort, and values close to 1 share their leading bits.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    [InlineData(5000)]
    public void Ranks_are_the_places_among_the_distinct_values(int count)
    {
        var (random, ranking) = (new Random(count), new Ranking(count));
        double[] edges = [0.0, -0.0, double.Epsilon, -double.Epsilon, double.MaxValue, double.NegativeInfinity];
        Func<double>[] draws =
        [
            () => random.NextDouble() - 0.5, () => random.Next(-5, 5), () => 1 + (1e-13 * random.Next(50)), () => edges[random.Next(6)],
            () => (random.NextDouble() - 0.5) * Math.Exp(random.Next(-300, 300)),
        ];
        foreach (var draw in draws)
        {
            double[] values = [.. Enumerable.Range(0, count).Select(_ => draw())];
            var distinct = values.Distinct().Order().ToList();
            Assert.Equal(values.Select(value => distinct.BinarySearch(value) + 1), ranking.Of(values));
        }
    }

    private static DenseMatrix Dense(Matrix<double> matrix)
    {
        var dense = new DenseMatrix().Resize(matrix.RowCount, matrix.ColumnCount).Clear();
        foreach (var (index, row) in matrix.EnumerateRowsIndexed())
        {
            row.ToArray().CopyTo(dense.Row(index));
        }

        return dense;
    }
}
