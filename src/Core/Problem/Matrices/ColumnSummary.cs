using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The weighted means and variances of each column and then the response, over some rows.</summary>
internal sealed class ColumnSummary(int width)
{
    /// <summary>A column that varies by less than this share of its size varies by rounding alone.</summary>
    private const double Rounding = 1e-14;

    private readonly double[] _squares = new double[width];
    private readonly double[] _largest = new double[width];
    private double _weight;

    public double[] Means { get; } = new double[width];

    /// <summary>The largest absolute value in each column.</summary>
    public IReadOnlyList<double> Largest => _largest;

    public double Weight => _weight;

    public static ColumnSummary FromNumbers(double[] numbers)
    {
        var width = numbers.Length / 3;
        var summary = new ColumnSummary(width) { _weight = numbers[^1] };
        foreach (var (index, part) in new[] { summary.Means, summary._squares, summary._largest }.Index())
        {
            numbers.AsSpan(index * width, width).CopyTo(part);
        }

        return summary;
    }

    public double[] ToNumbers() => [.. Means, .. _squares, .. _largest, _weight];

    public double[] Variances() => [.. _squares.Select((sum, column) => BeyondRounding(sum / _weight, Means[column]))];

    public static double BeyondRounding(double variance, double mean) => Math.Sqrt(variance) <= Rounding * Math.Abs(mean) ? 0 : variance;

    /// <summary>Sums deviations from the first row, so that a constant column comes out exactly constant.</summary>
    public static ColumnSummary Of(DenseMatrix rows, int width, ReadOnlySpan<double> weights)
    {
        var summary = new ColumnSummary(width);
        double[] means = summary.Means, squares = summary._squares, largest = summary._largest;
        var origin = rows.Row(0);
        for (var row = 0; row < rows.Rows; row++)
        {
            var values = rows.Row(row);
            var weight = weights[row];
            summary._weight += weight;
            for (var column = 0; column < means.Length; column++)
            {
                means[column] += weight * (values[column] - origin[column]);
                largest[column] = double.MaxNative(largest[column], Math.Abs(values[column]));
            }
        }

        for (var column = 0; column < width; column++)
        {
            means[column] = origin[column] + (means[column] / summary._weight);
        }

        for (var row = 0; row < rows.Rows; row++)
        {
            var values = rows.Row(row);
            var weight = weights[row];
            for (var column = 0; column < means.Length; column++)
            {
                var deviation = values[column] - means[column];
                squares[column] += weight * deviation * deviation;
            }
        }

        return summary;
    }

    /// <summary>Chan, Golub and LeVeque's update for the union of two sets of rows.</summary>
    public void Merge(ColumnSummary other)
    {
        var share = other._weight / (_weight + other._weight);
        for (var column = 0; column < width; column++)
        {
            var gap = other.Means[column] - Means[column];
            Means[column] += share * gap;
            _squares[column] += other._squares[column] + (_weight * share * gap * gap);
            _largest[column] = Math.Max(_largest[column], other._largest[column]);
        }

        _weight += other._weight;
    }
}
