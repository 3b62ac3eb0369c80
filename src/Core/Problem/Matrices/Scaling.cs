using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// The centring and scaling of one training set, and the columns that vary in it. Vectors "per column" have the
/// response after the design's last column, and means are relative to the dataset's own shift.
/// </summary>
internal sealed class Scaling
{
    /// <summary>A column with less than this share of its variance over all rows is constant in the training set.</summary>
    public const double ConstantShare = 1e-10;

    /// <summary>The response counts as constant only if nothing but rounding is left of it.</summary>
    private const double ConstantResponseShare = 1e-26;

    private readonly double[]? _means;

    /// <param name="header">The dataset.</param>
    /// <param name="weight">n, the total weight of the training rows.</param>
    /// <param name="means">Per column.</param>
    /// <param name="squares">Per column, the sum of squares about the mean.</param>
    /// <param name="standardize">Whether the design's columns are scaled. The response always is.</param>
    public Scaling(DatasetHeader header, double weight, double[] means, double[] squares, bool standardize)
        : this(header, weight, means, squares, standardize, _ => true)
    {
    }

    private Scaling(DatasetHeader header, double weight, double[] means, double[] squares, bool standardize, Func<int, bool> includes)
    {
        (Weight, _means) = (weight, means);
        bool Varies(int column, double share) =>
            header.Variances[column] > 0 && squares[column] / weight >= share * header.Variances[column];

        var all = header.Groups;
        List<int> columns = [], groups = [], sizes = [];
        for (var group = 0; group < all.Count && Varies(all.Columns, ConstantResponseShare); group++)
        {
            var before = columns.Count;
            for (var column = all.Start(group); column < all.Start(group) + all.Size(group); column++)
            {
                if (Varies(column, ConstantShare) && includes(group))
                {
                    columns.Add(column);
                }
            }

            if (columns.Count > before)
            {
                groups.Add(group);
                sizes.Add(columns.Count - before);
            }
        }

        (SourceColumns, SourceGroups) = ([.. columns], [.. groups]);
        Groups = new GroupLayout(sizes, Array.ConvertAll(SourceGroups, all.IsKept));
        Multipliers = Array.ConvertAll(SourceColumns, column => standardize ? Math.Sqrt(weight / squares[column]) : 1);
        ResponseMultiplier = columns.Count > 0 ? Math.Sqrt(weight / squares[^1]) : 1;
    }

    /// <summary>For columns that are centred elsewhere, so that <see cref="Unscale"/> gives their slopes but no intercept.</summary>
    public Scaling(GroupLayout groups, int[] sourceGroups, int[] sourceColumns, double[] multipliers, double responseMultiplier)
    {
        (Groups, SourceGroups, SourceColumns) = (groups, sourceGroups, sourceColumns);
        (Multipliers, ResponseMultiplier, _means) = (multipliers, responseMultiplier, null);
    }

    public double Weight { get; }

    /// <summary>The groups and columns that remain.</summary>
    public GroupLayout Groups { get; }

    public int[] SourceColumns { get; }

    public int[] SourceGroups { get; }

    /// <summary>For each remaining column, 1 / its standard deviation.</summary>
    public double[] Multipliers { get; }

    public double ResponseMultiplier { get; }

    /// <summary>For a response with a link, which has its own scale. Only the groups that it <paramref name="includes"/> remain.</summary>
    public static Scaling OfLink(
        DatasetHeader header, (double[] Sums, double[] Squares) marginals, bool standardize, Func<int, bool>? includes = null)
    {
        var (sums, weight) = (marginals.Sums[StoredRow.Columns], marginals.Sums[StoredRow.Constant]);
        return new(
            header with { Variances = [.. header.Variances[..^1], 1] }, weight, [.. sums.Select(sum => sum / weight), 0],
            [.. sums.Zip(marginals.Squares, (sum, square) => square - (sum / weight * sum)), weight], standardize, includes ?? (_ => true));
    }

    /// <summary>Some of its groups, with their columns, as it numbers both. The part has no intercept.</summary>
    public Scaling Part(int[] groups, int[] columns) => new(
        new GroupLayout(Array.ConvertAll(groups, Groups.Size), Array.ConvertAll(groups, Groups.IsKept)),
        Array.ConvertAll(groups, group => SourceGroups[group]), Array.ConvertAll(columns, column => SourceColumns[column]),
        Array.ConvertAll(columns, column => Multipliers[column]), ResponseMultiplier);

    /// <summary>Writes the standardised part of the stored rows' moments, less what the intercept explains, to both triangles.</summary>
    /// <param name="moments">An upper triangle. Its last diagonal entry is 0 where there is no intercept.</param>
    /// <param name="target">Any other matrix.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Centre(DenseMatrix moments, DenseMatrix target)
    {
        var (columns, multipliers, last) = (SourceColumns, Multipliers, moments.Columns - 1);
        var means = Array.ConvertAll(columns, column => moments[last, last] > 0 ? moments[column, last] / moments[last, last] : 0);
        target.ResizeSquare(columns.Length);
        for (var row = 0; row < columns.Length; row++)
        {
            Span<double> source = moments.Row(columns[row]), centred = target.Row(row);
            for (var column = row; column < centred.Length; column++)
            {
                centred[column] = (source[columns[column]] - (source[last] * means[column])) * multipliers[row] * multipliers[column];
            }
        }

        target.Mirror();
    }

    /// <summary>A model's coefficients in these terms, from its slope for each of the dataset's columns.</summary>
    public double[] Standardize(Func<int, double> slope) =>
        [.. SourceColumns.Select((source, column) => slope(source) * ResponseMultiplier / Multipliers[column])];

    /// <summary>
    /// Turns standardised coefficients into θ, whose product with a stored row is that row's weighted residual:
    /// the slopes in the data's units, then −1, then the intercept of the shifted data.
    /// </summary>
    public void Unscale(ReadOnlySpan<double> coefficients, Span<double> theta)
    {
        theta.Clear();
        var intercept = _means?[^1] ?? 0;
        for (var column = 0; column < coefficients.Length; column++)
        {
            if (coefficients[column] != 0)
            {
                var slope = theta[SourceColumns[column]] = coefficients[column] * Multipliers[column] / ResponseMultiplier;
                intercept -= slope * (_means?[SourceColumns[column]] ?? 0);
            }
        }

        theta[StoredRow.Response] = -1;
        theta[StoredRow.Constant] = intercept;
    }
}
