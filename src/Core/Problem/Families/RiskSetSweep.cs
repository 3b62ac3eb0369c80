using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Sums −ℓ″ in one pass where rows also leave the risk sets: the rows' squares, less those of the risk sets' means. It holds one
/// vector for each time at which some of the present rows will leave.
/// </summary>
internal sealed class RiskSetSweep
{
    /// <summary>Where the risk has fallen below this share of its peak, the running sum has lost too many digits, and is redone.</summary>
    private const double LeastShareOfPeak = 1e-5;

    private readonly Hazards _hazards;
    private readonly Workspace _workspace;
    private readonly DenseMatrix _target, _means = new();
    private readonly Dictionary<int, double[]> _leaving = [];
    private readonly Stack<double[]> _spare = [];
    private readonly double[] _atRisk, _failing;
    private int _meanCount;
    private double _peak;

    private RiskSetSweep(Hazards hazards, DenseMatrix target, Workspace workspace)
    {
        (_hazards, _target, _workspace) = (hazards, target, workspace);
        (_atRisk, _failing) = (new double[target.Columns], new double[target.Columns]);
        _means.Resize(Workspace.BatchRows, target.Columns);
    }

    /// <summary>Adds the curvature in the scaled columns to the upper triangle of <paramref name="target"/>.</summary>
    public static void AddCurvature(Hazards hazards, RowBatches rows, Scaling scaling, DenseMatrix target, Workspace workspace) =>
        new RiskSetSweep(hazards, target, workspace).Run(rows, scaling);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(RowBatches rows, Scaling scaling)
    {
        var (sets, batch, columns, roots) = (_hazards.Sets, _workspace.Batch, scaling.SourceColumns, new double[rows.Count]);
        _hazards.Expected(roots);
        roots = Array.ConvertAll(roots, Math.Sqrt);
        var (time, hasGaps) = (0, columns.Length > 0 && columns[^1] >= columns.Length);
        foreach (var (read, first) in rows.Pass())
        {
            for (var row = first; row < first + read.Rows; row++)
            {
                var place = row % Workspace.BatchRows;
                if (place == 0)
                {
                    _workspace.Cancellation.ThrowIfCancellationRequested();
                    batch.Resize(Math.Min(Workspace.BatchRows, rows.Count - row), columns.Length);
                }

                Span<double> source = read.Row(row - first), values = batch.Row(place);
                for (var column = 0; hasGaps && column < columns.Length; column++)
                {
                    values[column] = source[columns[column]];
                }

                Vectors.Multiply(hasGaps ? values : source[..columns.Length], scaling.Multipliers, values);
                Enter(row, values);
                if (time < sets.Ties.Length && sets.Ties[time].End == row + 1)
                {
                    Conclude(time++);
                }

                if (place == batch.Rows - 1)
                {
                    _workspace.RankUpdate.Add(_target, batch, roots.AsSpan(row - place));
                }
            }
        }

        SubtractMeans();
    }

    private void Enter(int row, ReadOnlySpan<double> values)
    {
        var (sets, risk) = (_hazards.Sets, _hazards.Risks[row]);
        var ((first, end), isEvent) = (sets.Outlived[row], sets.Outcomes.Events[row]);
        if (!isEvent && first == end)
        {
            return;
        }

        if (!_leaving.TryGetValue(end, out var leaving))
        {
            _leaving[end] = leaving = _spare.TryPop(out var used) ? used : new double[values.Length];
        }

        Vectors.AddScaled(risk, values, leaving);
        Vectors.AddScaled(risk, values, _atRisk);
        if (isEvent && sets.Ties[first - 1] is var (start, stop) && stop - start > 1)
        {
            Vectors.AddScaled(risk, values, _failing);
        }
    }

    /// <summary>The denominators of tied events differ in their shares alone, so two vectors stand for all their means.</summary>
    private void Conclude(int time)
    {
        var ((none, one, both), risk) = (_hazards.Couplings[time], _hazards.RiskAt(time));
        if (risk < LeastShareOfPeak * _peak)
        {
            Array.Clear(_atRisk);
            foreach (var (_, part) in _leaving.OrderBy(entry => entry.Key))
            {
                Vectors.AddScaled(1, part, _atRisk);
            }

            _peak = 0;
        }

        var (share, root) = (one / none, Math.Sqrt(none));
        var mean = NextMean();
        Vectors.AddScaled(root, _atRisk, mean);
        if (share < 1)
        {
            Vectors.AddScaled(root * (share - 1), _failing, mean);
            Vectors.AddScaled(Math.Sqrt(Math.Max(0, both - (share * one))), _failing, NextMean());
        }

        Array.Clear(_failing);
        _peak = Math.Max(_peak, risk);
        if (_leaving.Remove(time + 1, out var leaving))
        {
            Vectors.AddScaled(-1, leaving, _atRisk);
            Array.Clear(leaving);
            _spare.Push(leaving);
        }

        if (_leaving.Count == 0)
        {
            Array.Clear(_atRisk);
            _peak = 0;
        }
    }

    private Span<double> NextMean()
    {
        if (_meanCount == Workspace.BatchRows)
        {
            SubtractMeans();
        }

        var mean = _means.Row(_meanCount++);
        mean.Clear();
        return mean;
    }

    private void SubtractMeans()
    {
        if (_meanCount > 0)
        {
            _means.Truncate(_meanCount, _target.Columns);
            _workspace.RankUpdate.Subtract(_target, _means);
            _means.Resize(Workspace.BatchRows, _target.Columns);
            _meanCount = 0;
        }
    }
}
