using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Inference;

/// <summary>An unpenalised fit and its uncertainty, on standardised columns.</summary>
/// <param name="Columns">For each coefficient, its column of the design.</param>
/// <param name="Multipliers">From each coefficient to its slope in the data's units.</param>
/// <param name="Coefficients">β.</param>
/// <param name="Inverse">A⁻¹.</param>
/// <param name="Aliased">Projects on the directions in which the columns are collinear, and say nothing of β.</param>
/// <param name="Sandwich">For the covariance without the family's assumptions; null where those cannot fail.</param>
/// <param name="Dispersion">What multiplies A⁻¹ under the family's own assumptions.</param>
/// <param name="ResidualFreedom">Of that; infinite where it is known.</param>
internal sealed record Estimates(
    int[] Columns, double[] Multipliers, double[] Coefficients, DenseMatrix Inverse, DenseMatrix Aliased, Sandwich? Sandwich,
    double Dispersion, double ResidualFreedom)
{
    /// <summary>A direction with more than this share in <see cref="Aliased"/> cannot be estimated.</summary>
    private const double AliasedShare = 1e-4;

    /// <summary>
    /// For Σ weight(column) × slope: the wider of the classical interval and the sandwich's. NaN where the data cannot tell.
    /// </summary>
    public Interval Of(Func<int, double> weight, double level)
    {
        double[] all = [.. Columns.Select((column, index) => weight(column) * Multipliers[index])];
        var start = all.AsSpan().IndexOfAnyExcept(0);
        var weights = start < 0 ? [] : all[start..(all.AsSpan().LastIndexOfAnyExcept(0) + 1)];
        if (start < 0 || !(ResidualFreedom > 0) || Square(Aliased, start, weights) > AliasedShare * Vectors.SumOfSquares(weights))
        {
            return new Interval(double.NaN, double.NaN, double.NaN);
        }

        double[] Parts(DenseMatrix moves)
        {
            var parts = new double[moves.Rows];
            Vectors.Dots(moves.Values[start..], moves.Stride, weights, parts);
            Vectors.Multiply(parts, parts);
            return parts;
        }

        var margin = Quantile(level, ResidualFreedom) * Math.Sqrt(Dispersion * Square(Inverse, start, weights));
        if (Sandwich is not null)
        {
            var squares = Parts(Sandwich.Influences);
            var freedom = Sandwich.Freedom(squares, Parts(Sandwich.Reaches));
            margin = Math.Max(margin, Quantile(level, freedom) * Math.Sqrt(squares.Sum() * Sandwich.Inflation));
        }

        var estimate = Vectors.Dot(weights, Coefficients.AsSpan(start));
        return new Interval(estimate, estimate - margin, estimate + margin);
    }

    /// <param name="group">Its number, for the result.</param>
    /// <param name="start">Of its coefficients.</param>
    /// <param name="size">Their count.</param>
    /// <param name="rise">Of the deviance, without them. Null for least squares, where Wald's statistic is the same.</param>
    public GroupTest Test(int group, int start, int size, double? rise)
    {
        var whitening = Whitening(start, size);
        var whitened = new double[whitening.Rows];
        Vectors.Dots(whitening.Values, whitening.Stride, Coefficients.AsSpan(start, size), whitened);
        var ratio = rise ?? Vectors.SumOfSquares(whitened);
        var classical = new FRatio(ratio / whitening.Rows / Dispersion, whitening.Rows, ResidualFreedom);
        return new GroupTest(group, classical, Sandwich?.Correct(ratio, whitening, start) ?? classical);
    }

    private static double Quantile(double level, double freedom) =>
        freedom > 1e6 ? Normal.InvCDF(0, 1, (1 + level) / 2) : StudentT.InvCDF(0, 1, freedom, (1 + level) / 2);

    private static double Square(DenseMatrix matrix, int start, double[] weights)
    {
        var products = new double[weights.Length];
        Vectors.Dots(matrix.RowsFrom(start)[start..], matrix.Stride, weights, products);
        return Vectors.Dot(weights, products);
    }

    /// <summary>A row for each direction of a group that can be estimated, such that those have unit variance and no covariance.</summary>
    private DenseMatrix Whitening(int start, int size)
    {
        Matrix<double> Block(DenseMatrix matrix) => CreateMatrix.Dense(size, size, (row, column) => matrix[start + row, start + column]);

        var aliased = Block(Aliased).Evd(Symmetricity.Symmetric);
        var directions = aliased.EigenVectors.EnumerateColumns().Where((_, index) => aliased.D[index, index] < AliasedShare).ToList();
        var whitening = new DenseMatrix().Resize(directions.Count, size);
        if (directions.Count > 0)
        {
            var basis = CreateMatrix.DenseOfColumnVectors(directions);
            var variances = (basis.Transpose() * Block(Inverse) * basis).Evd(Symmetricity.Symmetric);
            foreach (var (row, direction) in (basis * variances.EigenVectors).EnumerateColumnsIndexed())
            {
                var scale = variances.D[row, row] > 0 ? 1 / Math.Sqrt(variances.D[row, row]) : 0;
                (scale * direction).ToArray().CopyTo(whitening.Row(row));
            }
        }

        return whitening;
    }
}
