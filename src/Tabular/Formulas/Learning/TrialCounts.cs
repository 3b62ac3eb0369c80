using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Reads cbind(successes, failures).</summary>
internal static partial class TrialCounts
{
    /// <summary>As in R's glm, a row without trials says nothing. Any other response keeps its rows.</summary>
    public static RowSelection WithoutUntried(ResponseRequest response, RowSelection rows, Action<Diagnostic> warn)
    {
        if (response.Failures is not { } failures)
        {
            return rows;
        }

        var (isUntried, counts) = (new bool[rows.Table.RowCount], Read(response.Value, rows).Zip(Read(failures, rows)));
        foreach (var (row, pair) in counts.Index())
        {
            isUntried[rows.TableRow(row)] = pair is (0, 0);
        }

        var tried = rows.Without(isUntried);
        if (tried.Count < 2)
        {
            throw new InputException(Code.NothingToFit,
                $"{rows.Table.Source} has {Wording.Count(tried.Count, "row")} with any trial in {response.Label}, too few for a model.");
        }

        if (tried.Count < rows.Count)
        {
            warn(new(Code.RowsDropped, $"Dropped {rows.Count - tried.Count:N0} of {rows.Table.RowCount:N0} rows for having no trials."));
        }

        return tried;
    }

    /// <summary>Each row's number of trials.</summary>
    public static double[] Of(FeatureRequest failures, double[] successes, RowSelection rows, Action<Diagnostic> warn)
    {
        var others = Read(failures, rows);
        if (Array.FindIndex(others, count => count < 0) is >= 0 and var row)
        {
            throw new InputException(Code.BadResponse,
                $"{rows.Table.Locate(rows.TableRow(row))}: {failures.Label} is {others[row]}, but a count of failures cannot be negative. "
                + $"Correct it, or if it stands for a missing value, name it with {UserOption.Na}.");
        }

        if (failures.Input.BareColumn is { } name && TotalName().IsMatch(name) && others.Zip(successes).All(two => two.First >= two.Second))
        {
            warn(new(Code.TotalAsFailures,
                $"The second count of cbind() is taken as the failures, but {Wording.Quote(name)} looks like the number of trials. "
                + $"If it is, subtract the successes from it, as in cbind(ill, total - ill)."));
        }

        return [.. successes.Zip(others, (one, other) => one + other)];
    }

    private static double[] Read(FeatureRequest count, RowSelection rows)
    {
        var values = new double[rows.Count];
        InputValues.Compute(count.Label, count.Input, rows, values);
        return values;
    }

    [GeneratedRegex("^(n|(.*[_. ])?n?(totals?|tot|trials|size|tested|population|pop))$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalName();
}
