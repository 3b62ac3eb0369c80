namespace VgpencrCluster.Core.DataChecks;

/// <summary>
/// Finds variables whose standard deviation comes from a few far values. The priors work on standardised columns, so there an
/// ordinary effect among the other rows needs a coefficient that they shrink away.
/// </summary>
internal sealed class ExtremeValues(IUserData data)
{
    /// <summary>A value is far beyond this many times the distance from the median that holds 95% of the others.</summary>
    private const double FarMultiple = 10;

    /// <summary>Far values that multiply the standard deviation by less than this seldom change a selection.</summary>
    private const double HarmfulInflation = 5;

    /// <summary>Less is enough for values so many times as far as any other: they are no tail, and alone decide a slope.</summary>
    private const double IsolatedInflation = 1.5, IsolatedMultiple = 5;

    private const int SampledRows = 1024, FewestValues = 10, BlockRows = 8192;

    private readonly RowSample _sample = new(data.RowCount, SampledRows);

    /// <param name="variables">The predictors, and the response if it is standardised too.</param>
    /// <param name="warn">Told once, of the worst first.</param>
    public void Report(IEnumerable<NumericVariable> variables, Action<Diagnostic> warn)
    {
        var found = variables.Select(Examine).OfType<Finding>().OrderByDescending(finding => finding.Inflation).ToList();
        string Describe(Finding far) => $"{far.Name} ({far.Value:G6} in {data.NameRow(far.Row)}"
            + (far.Count > 1 ? $" and {far.Count - 1:N0} more make" : " makes") + $" it {far.Inflation:G3} times that of the other rows)";
        if (found.Count > 0)
        {
            warn(new(Code.ExtremeValue,
                $"A few far values set the standard deviation of {Wording.List(found.Select(Describe))}. Effects among the other rows can "
                + "then be dropped or misjudged, however strong. Correct a value that is a mistake, or count it as missing if it is a "
                + "code for that. If the values are real, take a logarithm or cap them."));
        }
    }

    /// <summary>A cheap test that most columns fail: far values squeeze the others into a small part of the range.</summary>
    private static bool IsBunched(double[] values, double range)
    {
        var (mean, near) = (values.Average(), 0);
        foreach (var value in values)
        {
            near += Math.Abs(value - mean) <= 0.2 * range ? 1 : 0;
        }

        return near >= 0.85 * values.Length;
    }

    private Finding? Examine(NumericVariable variable)
    {
        var values = variable.NonZero ?? _sample.Read(variable);
        if (values.Length < FewestValues || !IsBunched(values, variable.Greatest - variable.Least))
        {
            return null;
        }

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

    private Finding? Measure(NumericVariable variable, double median, double limit)
    {
        var (block, far, farthest) = (new double[Math.Min(BlockRows, data.RowCount)], 0, (Row: 0, Value: median));
        var (all, others, reach, nearestFar) = (default(Moments), default(Moments), 0.0, double.PositiveInfinity);
        for (var first = 0; first < data.RowCount; first += BlockRows)
        {
            var values = block.AsSpan(0, Math.Min(BlockRows, data.RowCount - first));
            variable.Read(first, values);
            for (var row = 0; row < values.Length; row++)
            {
                var (value, distance) = (values[row], Math.Abs(values[row] - median));
                (all, others, far) = distance > limit ? (all.With(value), others, far + 1) : (all.With(value), others.With(value), far);
                (reach, nearestFar) = distance > limit ? (reach, Math.Min(nearestFar, distance)) : (Math.Max(reach, distance), nearestFar);
                farthest = distance > Math.Abs(farthest.Value - median) ? (first + row, value) : farthest;
            }
        }

        var inflation = Math.Sqrt(all.Variance / others.Variance);
        var least = nearestFar >= IsolatedMultiple * reach ? IsolatedInflation : HarmfulInflation;
        return inflation >= least ? new(variable.Name, farthest.Row, farthest.Value, far, inflation) : null;
    }

    private sealed record Finding(string Name, int Row, double Value, int Count, double Inflation);
}
