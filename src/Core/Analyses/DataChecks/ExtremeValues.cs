namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>
/// Finds variables whose standard deviation comes from a few far values. The priors work on standardised columns, so there an
/// ordinary effect among the other rows needs a coefficient that they shrink away.
/// </summary>
/// <param name="rowCount">Of the table, or of one batch of its parts.</param>
/// <param name="nameRow">As the user counts.</param>
internal sealed class ExtremeValues(int rowCount, Func<int, string> nameRow)
{
    /// <summary>A value is far beyond this many times the distance from the median that holds 95% of the others.</summary>
    private const double FarMultiple = 10;

    private const int SampledRows = 1024, FewestValues = 10, BlockRows = 8192;

    private readonly RowSample _sample = new(rowCount, SampledRows);

    /// <summary>Reads all rows only of a variable whose range is far wider than a sample suggests.</summary>
    public FarValues Examine(NumericVariable variable)
    {
        var values = variable.NonZero ?? _sample.Read(variable);
        if (values.Length < FewestValues)
        {
            return FarValues.None(variable.Name, default);
        }

        var (mean, range, near, squares) = (values.Average(), variable.Greatest - variable.Least, 0, 0.0);
        foreach (var value in values)
        {
            near += Math.Abs(value - mean) <= 0.2 * range ? 1 : 0;
            squares += (value - mean) * (value - mean);
        }

        // Far values squeeze the others into a small part of the range. That is cheap to test, and rules out most columns.
        return (near >= 0.8 * values.Length ? Search(variable, values) : null)
            ?? FarValues.None(variable.Name, new(rowCount, mean, squares * rowCount / values.Length));
    }

    private FarValues? Search(NumericVariable variable, double[] values)
    {
        // Rows at the median are left out, or every value of a column that is mostly 0 would be far.
        var median = variable.NonZero is null ? values.Order().ElementAt(values.Length / 2) : 0;
        double[] distances = [.. values.Select(value => Math.Abs(value - median)).Where(distance => distance > 0)];
        if (distances.Length < FewestValues)
        {
            return null;
        }

        // A code such as 999 can fill more than a twentieth of the rows.
        Array.Sort(distances);
        var nearer = Array.IndexOf(distances, distances[^1]) is >= FewestValues and var count ? count : distances.Length;
        var skipped = Math.Max(distances.Length / 20, Math.Min(3, distances.Length / FewestValues));
        var limit = FarMultiple * distances[Math.Min(nearer, distances.Length - skipped) - 1];
        return Math.Max(variable.Greatest - median, median - variable.Least) > limit ? Measure(variable, median, limit) : null;
    }

    private FarValues Measure(NumericVariable variable, double median, double limit)
    {
        var (block, farthest) = (new double[Math.Min(BlockRows, rowCount)], (Row: 0, Value: median));
        var (far, others, reach, nearest) = (default(Moments), default(Moments), 0.0, double.MaxValue);
        for (var first = 0; first < rowCount; first += BlockRows)
        {
            var values = block.AsSpan(0, Math.Min(BlockRows, rowCount - first));
            variable.Read(first, values);
            for (var row = 0; row < values.Length; row++)
            {
                var distance = Math.Abs(values[row] - median);
                if (distance <= limit)
                {
                    (others, reach) = (others.With(values[row]), Math.Max(reach, distance));
                    continue;
                }

                (far, nearest) = (far.With(values[row]), Math.Min(nearest, distance));
                farthest = distance > Math.Abs(farthest.Value - median) ? (first + row, values[row]) : farthest;
            }
        }

        return far.Count == 0
            ? FarValues.None(variable.Name, others)
            : new(variable.Name, far, others, nearest / reach, farthest.Value, nameRow(farthest.Row));
    }
}
