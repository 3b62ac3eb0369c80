using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>An unpenalised fit and its uncertainty, on standardised columns.</summary>
/// <param name="Columns">For each coefficient, its column of the design.</param>
/// <param name="Multipliers">From each coefficient to its slope in the data's units.</param>
/// <param name="Coefficients">β.</param>
/// <param name="Inverse">A⁻¹.</param>
/// <param name="Aliased">Projects on the directions in which the columns are collinear, and say nothing of β.</param>
/// <param name="Noise">Gives the variances.</param>
internal sealed record Estimates(
    int[] Columns, double[] Multipliers, double[] Coefficients, DenseMatrix Inverse, DenseMatrix Aliased, Noise Noise)
{
    /// <summary>A direction with more than this share in <see cref="Aliased"/> cannot be estimated.</summary>
    private const double AliasedShare = 1e-4;

    /// <summary>A coefficient that runs off ends with thousands of times the variance that it has at β = 0.</summary>
    private const double DivergingVariance = 200;

    /// <summary>Beyond this size a group's eigenvectors take longer than its fit.</summary>
    private const int LargeGroup = 32;

    /// <summary>A⁻¹ at β = 0, where some groups separate the outcome.</summary>
    public DenseMatrix? NullInverse { get; init; }

    /// <summary>The limits by profile likelihood of coefficients that separate the outcome, by their places.</summary>
    public IReadOnlyDictionary<int, (double Lower, double Upper)> Profiles { get; init; } = new Dictionary<int, (double, double)>();

    public ContrastEstimate Of(Contrast contrast)
    {
        double[] all = [.. Columns.Select((column, index) => contrast.WeightOf(column) * Multipliers[index])];
        var start = all.AsSpan().IndexOfAnyExcept(0);
        var weights = start < 0 ? [] : all[start..(all.AsSpan().LastIndexOfAnyExcept(0) + 1)];
        return start >= 0 && CanEstimate(start, weights) ? Of(start, weights) : new(double.NaN, double.NaN, default, default, null);
    }

    /// <summary>For weights on the standardised coefficients from <paramref name="start"/> on.</summary>
    public ContrastEstimate Of(int start, double[] weights)
    {
        var (error, diverges) = (Math.Sqrt(Square(Inverse, start, weights)), Diverges(start, weights));
        var whitened = new DenseMatrix().Resize(1, weights.Length).Clear();
        Vectors.AddScaled(1 / error, weights, whitened.Row(0));
        var (model, sandwich) = Noise.Of(whitened, start, diverges);
        double[]? profile = !diverges ? null
            : weights is [var only] && Profiles.TryGetValue(start, out var limits) ? [only * limits.Lower, only * limits.Upper]
            : [double.NaN, double.NaN];
        return new(Vectors.Dot(weights, Coefficients.AsSpan(start)), error, model, sandwich, profile);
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
        var (model, sandwich) = Noise.Of(whitening, start, Enumerable.Range(start, size).Any(place => Diverges(place, [1])));
        return new GroupTest(group, model.Judge(ratio, whitening.Rows), sandwich.Judge(ratio, whitening.Rows));
    }

    /// <summary>By how much weights, clusters or uneven noise surely make a group vary more than the family says.</summary>
    public double Inflation(int start, int size)
    {
        var (model, sandwich) = Noise.Of(Whitening(start, size), start, diverges: false);
        return Math.Max(model.Mean, Noise.LowerLimit(sandwich)) / Noise.Dispersion;
    }

    /// <summary>Whether a contrast has no finite estimate, though the columns can tell it apart.</summary>
    public bool Diverges(int start, double[] weights) => NullInverse is not null && CanEstimate(start, weights)
        && Square(Inverse, start, weights) > DivergingVariance * Square(NullInverse, start, weights);

    private bool CanEstimate(int start, double[] weights) =>
        Noise.ResidualFreedom > 0 && Square(Aliased, start, weights) <= AliasedShare * Vectors.SumOfSquares(weights);

    private static double Square(DenseMatrix matrix, int start, double[] weights)
    {
        var products = new double[weights.Length];
        Vectors.Dots(matrix.RowsFrom(start)[start..], matrix.Stride, weights, products);
        return Vectors.Dot(weights, products);
    }

    /// <summary>A row for each direction of a group that can be estimated, such that those have unit variance and no covariance.</summary>
    private DenseMatrix Whitening(int start, int size)
    {
        if (size > LargeGroup && TryWhitenByFactor(start, size) is { } whole)
        {
            return whole;
        }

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

    /// <summary>Null unless every direction of the group can be estimated.</summary>
    private DenseMatrix? TryWhitenByFactor(int start, int size)
    {
        var (block, factor) = (new DenseMatrix().ResizeSquare(size).Clear(), Cholesky.Create(CorePool.Alone));
        for (var row = 0; row < size; row++)
        {
            Inverse.Row(start + row).Slice(start, size).CopyTo(block.Row(row));
        }

        if (Enumerable.Range(start, size).Sum(place => Aliased[place, place]) >= AliasedShare || !factor.TryFactor(block, new double[size]))
        {
            return null;
        }

        factor.Whiten(null, block);
        return block;
    }
}
