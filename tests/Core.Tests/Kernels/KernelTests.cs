using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using DenseMatrix = VgpencrCluster.Core.Foundation.Kernels.DenseMatrix;

namespace VgpencrCluster.Core.Tests.Kernels;

/// <summary>Expected values come from MathNet's managed algorithms. Every width that this processor has is run.</summary>
public sealed class KernelTests
{
    /// <summary>Around the edges of a vector (4, 8), a strip (12, 24) and a block (96, 192).</summary>
    public static TheoryData<int> AwkwardSizes => [1, 2, 3, 4, 5, 7, 8, 9, 11, 12, 13, 23, 24, 25, 47, 95, 96, 97, 121, 193, 217];

    [Theory]
    [MemberData(nameof(AwkwardSizes))]
    public void Rank_update_agrees_with_MathNet_and_has_the_same_bits_at_every_width(int size)
    {
        var x = RandomMatrix(size % 2 == 0 ? 401 : size + 2, size, seed: 1);
        var taken = x.SubMatrix(0, 2, 0, size);
        var scales = RandomMatrix(1, x.RowCount, seed: 2).Row(0);
        var scaled = Matrix<double>.Build.DiagonalOfDiagonalVector(scales) * x;
        var expected = (scaled.TransposeThisAndMultiply(scaled) - taken.TransposeThisAndMultiply(taken)).ToRowMajorArray();

        AssertAllWidths(expected, 1e-10, Widths(CorePool.Alone).Select(kernels =>
        {
            var target = new DenseMatrix().ResizeSquare(size).Clear();
            kernels.Update.Add(target, Rows(x), scales.ToArray());
            kernels.Update.Subtract(target, Rows(taken));
            target.Mirror();
            return Enumerable.Range(0, size).SelectMany(row => target.Row(row).ToArray()).ToArray();
        }));
    }

    [Theory]
    [MemberData(nameof(AwkwardSizes))]
    public void Cholesky_agrees_with_MathNet_and_has_the_same_bits_at_every_width(int size)
    {
        var x = RandomMatrix(size + 3, size, seed: 3);
        var ridge = RandomMatrix(1, size, seed: 4).Row(0).PointwiseAbs() + 0.1;
        var gram = x.TransposeThisAndMultiply(x);
        var oracle = (gram + Matrix<double>.Build.DenseOfDiagonalVector(ridge)).Cholesky();
        var inverse = oracle.Solve(Matrix<double>.Build.DenseIdentity(size));
        double[] expected =
            [oracle.DeterminantLn, .. oracle.Solve(x.Row(0)), .. inverse.Diagonal(),
                .. x.EnumerateRows().Select(row => row * inverse * row)];

        AssertAllWidths(expected, 1e-10, Widths(CorePool.Alone).Select(kernels => Use(kernels.Cholesky, gram, [.. ridge], x)));
    }

    [Theory]
    [MemberData(nameof(AwkwardSizes))]
    [InlineData(401)]
    public void Single_precision_agrees_with_double_to_six_digits_and_has_the_same_bits_at_every_width(int size)
    {
        var x = RandomMatrix(size + 3, size, seed: 3) / Math.Sqrt(size);
        var (gram, ridge) = (x.TransposeThisAndMultiply(x), Enumerable.Repeat(1.0, size).ToArray());
        double[] Results(Cholesky cholesky)
        {
            var (results, whitened) = (Use(cholesky, gram, ridge, x), new DenseMatrix());
            cholesky.Whiten(null, whitened);
            return [results[0] / size, .. results[1..], .. whitened.Row(size - 1), .. whitened.Row(size / 2)];
        }

        List<Cholesky> widths =
            [new StripCholesky<Singles128, float>(CorePool.Alone), .. new[] { CorePool.Alone, new(3) }.Select(Cholesky.CreateSingle)];
        if (Lanes256.IsSupported)
        {
            widths.Add(new StripCholesky<Singles256, float>(CorePool.Alone));
        }

        AssertAllWidths(Results(Cholesky.Create(CorePool.Alone)), 2e-6, widths.Select(Results));
    }

    [Fact]
    public void A_factorisation_that_is_reused_at_other_sizes_keeps_nothing_of_the_last_one()
    {
        var reused = Cholesky.Create(CorePool.Alone);
        foreach (var size in new[] { 50, 7, 100, 26 })
        {
            var x = RandomMatrix(size + 1, size, size);
            var (gram, ridge) = (x.TransposeThisAndMultiply(x), Enumerable.Repeat(1.0, size).ToArray());
            Assert.Equal(Use(Cholesky.Create(CorePool.Alone), gram, ridge, x), Use(reused, gram, ridge, x));
        }
    }

    [Fact]
    public void Sharing_the_work_between_threads_changes_no_bit()
    {
        const int Size = 803;
        var rows = Rows(RandomMatrix(400, Size, seed: 5));
        double[] InverseDiagonal(CorePool team)
        {
            var (gram, cholesky, diagonal) = (new DenseMatrix().ResizeSquare(Size).Clear(), Cholesky.Create(team), new double[Size]);
            RankUpdate.Create(team).Add(gram, rows);
            Assert.True(cholesky.TryFactor(gram, Enumerable.Repeat(2.0, Size).ToArray()));
            cholesky.InverseDiagonal(diagonal);
            return diagonal;
        }

        var (alone, team) = (InverseDiagonal(CorePool.Alone), new CorePool(4));
        Assert.All(Enumerable.Range(0, 5), _ => Assert.Equal(alone, InverseDiagonal(team)));
    }

    [Theory]
    [InlineData(-1.0)]
    [InlineData(0.0)]
    [InlineData(double.NaN)]
    public void A_matrix_that_is_not_positive_definite_is_refused(double entry)
    {
        var diagonal = Enumerable.Range(0, 40).Select(row => row == 29 ? entry : 1).ToArray();
        Assert.False(Cholesky.Create(CorePool.Alone).TryFactor(new DenseMatrix().ResizeSquare(40).Clear(), diagonal));
    }

    [Theory]
    [MemberData(nameof(AwkwardSizes))]
    public void Matrix_vector_products_agree_with_MathNet(int length)
    {
        var x = RandomMatrix(1 + (length % 10), length, seed: 6);
        var (rows, vector) = (Rows(x), RandomMatrix(1, length, seed: 7).Row(0));
        var (products, sum) = (new double[x.RowCount], vector.ToArray());

        Vectors.Dots(rows.Values, rows.Stride, vector.ToArray(), products);
        Vectors.AddRows(rows.Values, rows.Stride, products, sum);

        Close.Absolute([.. x * vector], products, 1e-12);
        Close.Absolute([.. vector + x.TransposeThisAndMultiply(x * vector)], sum, 1e-11);
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(4, 0)]
    [InlineData(4, 40)]
    [InlineData(11, 24)]
    public void Both_products_at_once_have_the_bits_of_one_after_the_other(int count, int length)
    {
        var x = RandomMatrix(count + 2, 40, seed: 8);
        double[] rows = x.ToRowMajorArray(), vector = [.. x.Row(count).Take(length)], factors = [.. x.Column(0).Take(count)];
        double[] products = new double[count], sum = [.. x.Row(count + 1).Take(length)], bothProducts = [.. factors], bothSum = [.. sum];

        Vectors.Dots(rows, length, vector, products);
        Vectors.AddRows(rows, length, factors, sum);
        Vectors.DotsAndAddRows(rows, vector, bothProducts, factors, bothSum);

        Assert.Equal(products, bothProducts);
        Assert.Equal(sum, bothSum);
    }

    private static double[] Use(Cholesky cholesky, Matrix<double> gram, double[] ridge, Matrix<double> x)
    {
        // Whatever lies below the diagonal or in the padding must not be read.
        var upper = new DenseMatrix().ResizeSquare(ridge.Length);
        upper.Values.Fill(double.NaN);
        for (var row = 0; row < ridge.Length; row++)
        {
            gram.Row(row).ToArray().AsSpan(row).CopyTo(upper.UpperRow(row));
        }

        var (solution, diagonal, forms) = (x.Row(0).ToArray(), new double[ridge.Length], new double[x.RowCount]);
        Assert.True(cholesky.TryFactor(upper, ridge));
        cholesky.Solve(solution);
        cholesky.InverseDiagonal(diagonal);
        cholesky.InverseForms(Rows(x), forms);
        return [cholesky.LogDeterminant(), .. solution, .. diagonal, .. forms];
    }

    private static void AssertAllWidths(double[] expected, double tolerance, IEnumerable<double[]> byWidth)
    {
        var results = byWidth.ToList();
        Close.Absolute(expected, results[0], tolerance);
        Assert.All(results, result => Assert.Equal(results[0], result));
    }

    private static IEnumerable<(RankUpdate Update, Cholesky Cholesky)> Widths(CorePool team)
    {
        yield return (new RankUpdate<Twice<Lanes128>>(team), new StripCholesky<Twice<Lanes128>, double>(team));
        if (Lanes256.IsSupported)
        {
            yield return (new RankUpdate<Lanes256>(team), new StripCholesky<Lanes256, double>(team));
        }

        if (Lanes512.IsSupported)
        {
            yield return (new RankUpdate<Lanes512>(team), new StripCholesky<Lanes512, double>(team));
        }
    }

    private static Matrix<double> RandomMatrix(int rows, int columns, int seed)
    {
        var random = new SeededRandom(seed);
        return Matrix<double>.Build.Dense(rows, columns, (_, _) => random.NextNormal());
    }

    private static DenseMatrix Rows(Matrix<double> x)
    {
        var rows = new DenseMatrix().Resize(x.RowCount, x.ColumnCount);
        rows.Values.Fill(double.NaN);
        for (var row = 0; row < x.RowCount; row++)
        {
            x.Row(row).ToArray().CopyTo(rows.Row(row));
        }

        return rows;
    }
}
