using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;
using DenseMatrix = VgpencrCluster.Core.Foundation.Kernels.DenseMatrix;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>The algebra of a factor with many levels, against MathNet's on the dense matrix.</summary>
public sealed class DisjointColumnTests
{
    private const int Dummies = 140, RowCount = 3000;

    private readonly Workspace _workspace = new(CorePool.Alone);

    [Theory]
    [InlineData(PosteriorKind.Full, true, false)]
    [InlineData(PosteriorKind.Screened, false, false)]
    [InlineData(PosteriorKind.Screened, true, true)]
    public void The_system_is_that_of_the_dense_matrix(PosteriorKind storage, bool standardize, bool hasSlopes)
    {
        var (form, random) = (FormOf(WithFactor(hasSlopes), storage, standardize), new Random(2));
        var (size, system) = (form.Cross.Length, Assert.IsType<DisjointSystem>(form.NewRidgeSystem(_workspace)));
        double[] precisions = [.. form.Squares.Select(square => square * (0.001 + (0.1 * random.NextDouble())))];
        var matrix = Dense(form, 0, size) + CreateMatrix.DenseOfDiagonalArray(precisions);
        var (inverse, vector) = (matrix.Inverse(), CreateVector.Dense(size, _ => random.NextDouble()));
        var (diagonal, sum) = (new double[size], new DenseMatrix().ResizeSquare(size).Clear());

        Close.Relative([matrix.Cholesky().DeterminantLn], [system.Solve(precisions)], 1e-12);
        Close.Absolute([.. inverse * CreateVector.Dense(form.Cross)], system.Mean, 1e-10);
        Close.Relative([vector * inverse * vector], [system.InverseForm([.. vector])], 1e-10);
        system.InverseDiagonal(diagonal);
        Close.Relative([.. inverse.Diagonal()], diagonal, 1e-10);
        system.AddInverse(3, sum);
        sum.Mirror();
        Close.Absolute((3 * inverse).ToRowMajorArray(), [.. Enumerable.Range(0, size).SelectMany(row => sum.Row(row).ToArray())], 1e-10);
    }

    /// <summary>The mean of 4,000 squared normals has a relative error of 0.022.</summary>
    [Fact]
    public void Draws_have_the_inverse_as_their_covariance()
    {
        var form = FormOf(WithFactor(), PosteriorKind.Full, standardize: true);
        var (size, system, variates) = (form.Cross.Length, form.NewRidgeSystem(_workspace), new Variates(new SeededRandom(1)));
        system.SolveForVariances([.. Enumerable.Repeat(0.1, size)]);
        var inverse = (Dense(form, 0, size) + CreateMatrix.DenseDiagonal(size, 10.0)).Inverse();
        double[][] draws = [.. Enumerable.Range(0, 4000).Select(_ => new double[size])];
        Array.ForEach(draws, draw => system.DrawDeviation(variates, draw));

        Close.Relative(
            [.. inverse.Diagonal(), inverse.RowSums().Sum()],
            [.. Enumerable.Range(0, size).Select(column => draws.Average(draw => draw[column] * draw[column])),
                draws.Average(draw => Math.Pow(draw.Sum(), 2))], 0.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(0.9)]
    public void A_block_is_minimised_where_its_gradient_meets_the_penalty(double share)
    {
        var form = FormOf(WithFactor(), PosteriorKind.Full, standardize: true);
        var block = Assert.IsType<DisjointBlock>(form.NewGroupBlock(1, Dummies, 0.5));
        var (matrix, z) = (Dense(form, 1, Dummies) + CreateMatrix.DenseDiagonal(Dummies, 0.5), form.Cross[1..(1 + Dummies)]);
        double[] beta = new double[Dummies], product = new double[Dummies], scratch = new double[GroupBlock.ScratchPerColumn * Dummies];
        var cut = share * Vectors.Norm(z);

        Assert.True(block.Minimise(z, cut, beta, scratch) && block.Minimise(z, cut, beta, scratch));
        var solution = CreateVector.DenseOfArray(beta);
        Close.Absolute(z, [.. (matrix * solution) + (cut * solution.Normalize(2))], 1e-9);
        block.Multiply(beta, product);
        Close.Absolute([.. matrix * solution], product, 1e-10);
        Assert.False(block.Minimise(z, Vectors.Norm(z), beta, scratch));
        Assert.All(beta, value => Assert.Equal(0, value));
    }

    [Fact]
    public void One_row_with_two_of_the_columns_leaves_them_to_the_dense_algebra()
    {
        var sample = WithFactor();
        sample.Rows[1][7] = sample.Rows[1][100] = 1;

        Assert.Empty(FormOf(sample, PosteriorKind.Full, standardize: true).Disjoint);
    }

    /// <summary>As two smaller groups, the same columns take the dense route.</summary>
    [Theory]
    [InlineData(ResponseFamily.Binomial)]
    [InlineData(ResponseFamily.Gaussian)]
    public void A_refit_is_the_same_where_a_level_separates_and_a_covariate_follows_the_levels(ResponseFamily family)
    {
        var sample = WithFactor();
        sample = sample with { Response = [.. sample.Response.Select((value, row) => sample.Rows[row][9] > 0 ? 0 : value)] };
        double[] Fit(int[] sizes)
        {
            using var setup = (sample with { Groups = new GroupLayout(sizes, new bool[sizes.Length]) })
                .Prepare(Responses.For(family) with { IsForInference = true });
            var refit = new Refit(
                setup.Dataset, setup.Options.Fit, default, [.. Enumerable.Range(0, RowCount)], [.. Enumerable.Range(0, sizes.Length)],
                _workspace);
            var (first, aliased) = (refit.Estimates.Of(new Contrast([0], [1])), refit.Estimates.Of(new Contrast([Dummies + 2], [1])));
            Assert.True(double.IsNaN(aliased.At(0.95).Estimate));
            return [first.At(0.95).Lower, first.At(0.95).Upper, refit.Test(0).Classical.Value, refit.Diverging.Length > 0 ? 1 : 0];
        }

        Close.Relative(Fit([1, Dummies / 2, Dummies / 2, 2]), Fit([1, Dummies, 2]), 1e-8);
    }

    [Fact]
    public void The_loads_from_sparse_rows_are_those_from_the_roots_at_the_fit()
    {
        using var setup = WithFactor().Prepare(Responses.For(ResponseFamily.Binomial));
        var refit = new Refit(setup.Dataset, setup.Options.Fit, default, [.. Enumerable.Range(0, RowCount)], [0, 1], _workspace);
        int[] places = [0, 1, 2, 70, Dummies];
        var loads = refit.Loads(places);
        refit.Test(0);

        double Load(int place, int row) =>
            Vectors.Dot(refit.Inverse.Row(place), refit.Terms.Roots.Row(row)) * Math.Sqrt(refit.Terms.Curvatures[row]);

        Close.Absolute(
            [.. places.SelectMany(place => Enumerable.Range(0, RowCount).Select(row => Load(place, row)))],
            [.. loads.SelectMany(load => load)], 1e-13);
    }

    private static Matrix<double> Dense(GramForm form, int start, int size) =>
        CreateMatrix.Dense(size, size, (row, column) => form[start + row, start + column]);

    /// <summary>
    /// A number, a factor with one common level, and a number with one that the level decides. With slopes, the factor's columns hold a
    /// value of either sign in the place of 1.
    /// </summary>
    private static Sample WithFactor(bool hasSlopes = false)
    {
        var random = new Random(1);
        double[] Row(int level, double value) =>
        [
            random.NextDouble(), .. Enumerable.Range(0, Dummies).Select(other => other == level ? value : 0), random.NextDouble(),
            Math.Sin(level),
        ];
        double[][] rows = [.. Enumerable.Range(0, RowCount)
            .Select(row => Row(row % 4 == 0 ? 3 : random.Next(Dummies + 1), hasSlopes ? random.NextDouble() - 0.4 : 1))];
        return new(
            rows, [.. rows.Select(row => random.NextDouble() < 0.3 + (0.4 * row[0]) ? 1.0 : 0)],
            new GroupLayout([1, Dummies, 2], new bool[3]));
    }

    /// <summary>Away from β = 0, where the rows' curvatures differ.</summary>
    private GramForm FormOf(Sample sample, PosteriorKind storage, bool standardize)
    {
        var options = Responses.For(ResponseFamily.Binomial);
        using var setup = sample.Prepare(options with { Fit = options.Fit with { Posterior = storage } });
        var expansion = options.Fit.Family.Expand(
            DesignMatrix.Of(setup.Dataset), default, [.. Enumerable.Range(0, RowCount)], standardize, _workspace);
        expansion.MoveTo([.. Enumerable.Range(0, sample.Groups.Columns).Select(column => 0.1 * Math.Cos(column))]);
        return (GramForm)expansion.Expand();
    }
}
