using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core;

/// <summary>
/// A caller's data with each group's columns side by side, as the fits need them, and the way back to the caller's order.
/// </summary>
internal sealed class ArrayObservations(GroupedData data, int[]? foldLabels) : IUserData
{
    private readonly int[] _callerColumns = [.. data.Members.SelectMany(columns => columns)];
    private readonly string[] _strata = [.. (data.Strata ?? []).Distinct().Order(StringComparer.Ordinal)];

    public int RowCount => data.Rows.Length;

    public GroupLayout Groups { get; } =
        new([.. data.Members.Select(columns => columns.Length)], [.. data.Groups.Select(data.KeptGroups.ToHashSet().Contains)])
        {
            PenaltyWeights = data.GroupWeights.Count == 0
                ? null
                : [.. data.Groups.Select(group => data.GroupWeights.GetValueOrDefault(group, 1))],
        };

    public double[] Response { get; } = [.. data.Response];

    public double[]? Weights { get; } = data.Weights?.ToArray();

    public bool[]? Events { get; } = data.Events?.ToArray();

    public double[]? Trials { get; } = data.Trials?.ToArray();

    public double[]? Starts { get; } = data.Starts?.ToArray();

    public int[]? Strata => field ??= data.Strata?.Select(name => Array.BinarySearch(_strata, name, StringComparer.Ordinal)).ToArray();

    public double[]? Offsets { get; } = data.Offsets?.ToArray();

    public int[]? FoldLabels => foldLabels;

    public Names Names => new(
        "the data",
        group => data.Groups[group],
        column => column < _callerColumns.Length ? $"column {_callerColumns[column]} of x" : "y");

    public IEnumerable<NumericVariable> Numbers
    {
        get
        {
            double[] least = [.. data.Rows[0]], greatest = [.. data.Rows[0]];
            foreach (var row in data.Rows)
            {
                for (var column = 0; column < row.Length; column++)
                {
                    (least[column], greatest[column]) = (Math.Min(least[column], row[column]), Math.Max(greatest[column], row[column]));
                }
            }

            return _callerColumns.Select((source, column) => new NumericVariable(
                Names.Column(column), least[source], greatest[source], (first, values) => Fill([source], first, values.Length, values, 1)));
        }
    }

    /// <summary>Makes the checks that a file's response and offsets get.</summary>
    public void Admit(Family family, Action<Diagnostic> warn)
    {
        var names = new ResponseNames("y", "y", row => $"y[{row}]", "leave out its row", "No entry of Events is true");
        family.Admit(Outcomes.WithoutWeights(this), names, warn);
        if (Offsets is not null)
        {
            family.CheckOffsets(Offsets, nameof(data.Offsets), warn);
        }
    }

    public string NameRow(int row) => FormattableString.Invariant($"row {row}");

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) => Fill(_callerColumns, firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        Fill(data.Members[group], firstRow, rowCount, rows, stride);

    public LinearModel ToModel(Solution solution, Family family, BaselineHazard? baseline = null)
    {
        var selected = data.Groups.Where((_, group) => Groups.IsSelected(solution.Coefficients, group));
        return new LinearModel(solution.Lambda, solution.Intercept, InCallersOrder(solution.Totals), [.. selected], family, baseline)
        {
            Background = solution.Background is { } background ? InCallersOrder(background).AsReadOnly() : null,
            BackgroundShare = solution.BackgroundShare,
            Strata = _strata,
        };
    }

    private double[] InCallersOrder(double[] slopes)
    {
        var ordered = new double[_callerColumns.Length];
        for (var column = 0; column < ordered.Length; column++)
        {
            ordered[_callerColumns[column]] = slopes[column];
        }

        return ordered;
    }

    private void Fill(int[] columns, int firstRow, int rowCount, Span<double> rows, int stride)
    {
        for (var row = 0; row < rowCount; row++)
        {
            var source = data.Rows[firstRow + row];
            for (var column = 0; column < columns.Length; column++)
            {
                rows[(row * stride) + column] = source[columns[column]];
            }
        }
    }
}
