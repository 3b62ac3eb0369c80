namespace VgpencrCluster.Core;

/// <summary>
/// Keeps the rows of a design in which some values are NaN. Each such value becomes its column's mean, and each group that has any
/// gets one more column, which marks those rows. So a group and its absence are selected together.
/// </summary>
/// <remarks>
/// This suits prediction and selection. An effect that is adjusted for an incomplete confounder stays biased, and the intervals of
/// <see cref="Vgpencr.Infer"/> do not allow for that.
/// </remarks>
public sealed class MissingIndicators
{
    private readonly double[] _means;
    private readonly int[][] _marked;

    /// <summary>Learns the means and the incomplete groups from the training rows.</summary>
    /// <param name="x">n rows by p columns, with NaN for a missing value.</param>
    /// <param name="groups">The name of each column's group.</param>
    /// <exception cref="ArgumentException">The shapes disagree, or a column has no value or an infinite one.</exception>
    public MissingIndicators(double[,] x, IEnumerable<string> groups)
    {
        var rows = Arguments.Rows(x);
        var labels = Arguments.Copy(groups, x.GetLength(1), "columns", nameof(groups));
        _means = [.. labels.Select((_, column) => rows.Select(row => row[column]).Where(value => !double.IsNaN(value)).ToList()
            is [var first, ..] values ? first + values.Average(value => value - first) : double.NaN)];
        var unusable = Array.FindIndex(_means, mean => !double.IsFinite(mean));
        Arguments.Require(unusable < 0, $"Column {unusable} of x has no value, or an infinite one.", nameof(x));
        _marked = [.. Enumerable.Range(0, labels.Length).GroupBy(column => labels[column]).Select(columns => columns.ToArray())
            .Where(columns => rows.Any(row => Lacks(row, columns)))];
        Groups = [.. labels, .. _marked.Select(columns => labels[columns[0]])];
    }

    /// <summary>The group of each column that <see cref="Fill"/> gives: those of x, and then one for each indicator.</summary>
    public IReadOnlyList<string> Groups { get; }

    /// <summary>
    /// The design for <see cref="GroupedData"/> or for <see cref="LinearModel.Predict(double[,])"/>. A column that was complete in
    /// training takes its mean too, but has no indicator.
    /// </summary>
    /// <exception cref="ArgumentException">The number of columns is not that of training.</exception>
    public double[,] Fill(double[,] x)
    {
        var rows = Arguments.Rows(x);
        Arguments.Require(x.GetLength(1) == _means.Length, $"x has {x.GetLength(1)} columns, but training had {_means.Length}.", nameof(x));
        var filled = new double[rows.Length, Groups.Count];
        foreach (var (index, row) in rows.Index())
        {
            for (var column = 0; column < row.Length; column++)
            {
                filled[index, column] = double.IsNaN(row[column]) ? _means[column] : row[column];
            }

            for (var marker = 0; marker < _marked.Length; marker++)
            {
                filled[index, row.Length + marker] = Lacks(row, _marked[marker]) ? 1 : 0;
            }
        }

        return filled;
    }

    private static bool Lacks(double[] row, int[] columns) => Array.Exists(columns, column => double.IsNaN(row[column]));
}
