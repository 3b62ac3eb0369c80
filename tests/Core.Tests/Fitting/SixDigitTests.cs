using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Tests.Families;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>The faster routes of a large fold's fit, against MathNet and against double precision.</summary>
public sealed class SixDigitTests
{
    private const int Rows = 400, Columns = 260;

    private static readonly int[] Sizes = [.. Enumerable.Range(0, Columns * 2 / 5).Select(group => 1 + (group % 4))];

    private readonly Workspace _workspace = new(CorePool.Alone);

    [Theory]
    [InlineData(0)]
    [InlineData(0.9)]
    public void A_system_in_single_precision_agrees_with_MathNet(double correlation)
    {
        var form = FormOf(Sample.Random(1, Rows, Sizes, correlation));
        double[] precisions = [.. Enumerable.Range(0, Columns).Select(column => column < 3 ? 1.0 : Rows + column)];
        var matrix = CreateMatrix.Dense(Columns, Columns, (row, column) => form[row, column] + (row == column ? precisions[row] : 0));
        var (system, inverse) = (Assert.IsType<SingleSystem>(form.ToSixDigits().NewRidgeSystem(_workspace)), matrix.Inverse());
        var (mean, variances) = (inverse * CreateVector.Dense(form.Cross), new double[Columns]);

        Close.Relative([matrix.Cholesky().DeterminantLn], [system.Solve(precisions)], 1e-7);
        system.InverseDiagonal(variances);

        Assert.True(system.IsSingle);
        Close.Relative([.. inverse.Diagonal()], variances, 1e-5);
        Close.Absolute([.. mean], system.Mean, 1e-5);
        Close.Relative([form.Weight - (mean * CreateVector.Dense(form.Cross))], [system.Residual], 1e-5);
    }

    [Theory]
    [InlineData("collinear", 1e-3)]
    [InlineData("collinear", 1e-7)]
    [InlineData("noiseless", 1e-3)]
    [InlineData("pinned", 1e60)]
    public void Where_single_precision_would_not_do_the_bits_are_those_of_double(string fault, double firstPrecision)
    {
        var sample = Sample.Random(2, Rows, Sizes);
        Array.ForEach(sample.Rows, row => row[2] = fault == "collinear" ? row[1] : row[2]);
        var form = FormOf(fault == "noiseless" ? sample with { Response = [.. sample.Rows.Select(row => row[0])] } : sample);
        double[] precisions = [.. Enumerable.Range(0, Columns).Select(column => column < 3 ? firstPrecision : Rows)];
        double[] Results(QuadraticForm of)
        {
            var (system, variances) = (of.NewRidgeSystem(_workspace), new double[Columns]);
            var logDeterminant = system.Solve(precisions);
            system.InverseDiagonal(variances);
            return [logDeterminant, system.Residual, .. system.Mean, .. variances];
        }

        Assert.Equal(Results(form), Results(form.ToSixDigits()));
    }

    [Theory]
    [InlineData(2, 0, 0.3)]
    [InlineData(3, 0.5, 0)]
    [InlineData(4, 0.5, 0.01)]
    [InlineData(4, 0.999999, 0.5)]
    [InlineData(4, 1, 0.9)]
    public void A_small_block_is_minimised_where_its_gradient_meets_the_penalty(int size, double correlation, double share)
    {
        var rows = CreateMatrix.DenseOfRowArrays(Sample.Random(size, 30, [size], correlation).Rows);
        var (gram, z) = (rows.TransposeThisAndMultiply(rows), Enumerable.Range(0, size).Select(column => Math.Cos(column)).ToArray());
        var (block, matrix) = (new SmallBlock(gram.ToRowMajorArray(), size, 1e-3), gram + CreateMatrix.DenseDiagonal(size, 1e-3));
        var (cut, beta, product) = (share * Vectors.Norm(z), new double[size], new double[size]);

        Assert.True(block.Minimise(z, cut, beta, []) && block.Minimise(z, cut, beta, []));
        var solution = CreateVector.DenseOfArray(beta);
        Close.Absolute(z, [.. (matrix * solution) + (cut * solution.Normalize(2))], 1e-9);
        block.Multiply(beta, product);
        Close.Absolute([.. matrix * solution], product, 1e-10);
        Assert.False(block.Minimise(z, 1.001 * Vectors.Norm(z), beta, []));
        Assert.All(beta, value => Assert.Equal(0, value));
    }

    [Theory]
    [InlineData(PriorKind.Horseshoe, true)]
    [InlineData(PriorKind.Adaptive, false)]
    public void Only_the_horseshoes_folds_are_rounded_and_their_errors_keep_six_digits(PriorKind prior, bool isRounded)
    {
        var (sample, options) = (Sample.Random(3, Rows, Sizes, correlation: 0.5), Responses.For(ResponseFamily.Gaussian, folds: 4));
        var fit = options.Fit with { Prior = prior, Posterior = PosteriorKind.Full };

        var usual = sample.Analyse(options with { Fit = fit });
        var tighter = sample.Analyse(options with { Fit = fit with { Cavi = new() { Tolerance = 0.99999 * fit.Cavi.Tolerance } } });

        Assert.Equal(tighter.Path[^1].Coefficients, usual.Path[^1].Coefficients);
        Assert.Equal(isRounded, !tighter.Validation.Curve.Error.SequenceEqual(usual.Validation.Curve.Error));
        Close.Relative(tighter.Validation.Curve.Error, usual.Validation.Curve.Error, 2e-6);
    }

    private QuadraticForm FormOf(Sample sample) => sample.Train(DatasetStorage.RowsAndMoments, _workspace).Form;
}
