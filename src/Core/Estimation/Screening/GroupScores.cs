using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>
/// The score test of each group against a residual, on one training set's rows. Within a group the columns are whitened,
/// so that correlated ones do not count twice.
/// </summary>
internal sealed class GroupScores
{
    /// <summary>A larger group is whitened in runs of this many columns, which bounds the work for each.</summary>
    private const int LongestRun = 16;

    /// <summary>A column with less than this share of its sum of squares left after the earlier ones adds nothing.</summary>
    private const double Collinear = 1e-6;

    /// <summary>So many columns are read at a time.</summary>
    private const int Batch = 512;

    /// <summary>A share of a sum of squares that is far beyond the rounding of its score.</summary>
    private const double Margin = 1e-6;

    private readonly ColumnStore _store;
    private readonly GroupLayout _groups;
    private readonly CancellationToken _cancellation;
    private readonly Column[] _run = [.. Enumerable.Range(0, LongestRun).Select(_ => new Column())];
    private readonly double[] _weights;
    private readonly double _n;

    /// <summary>Each column's row of its run's Cholesky factor. It ends in 1 / the pivot, or in 0 for a column that adds nothing.</summary>
    private readonly double[] _factors;

    /// <summary>Takes one pass over the data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GroupScores(ColumnStore store, int[] rows, CancellationToken cancellation)
    {
        (_store, _groups, _cancellation, _weights) = (store, store.Dataset.Groups, cancellation, store.WeightsOf(rows));
        (_n, _factors) = (_weights.Sum(), new double[(long)_groups.Columns * (Math.Min(LongestRun, _groups.LargestSize) + 1) / 2]);
        var (scratch, sums, variances) = (new Column.Scratch(_weights.Length), new double[LongestRun], store.Dataset.Header.Variances);
        for (int group = 0, next = 0; group < _groups.Count; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_groups.Size(group) == 1)
            {
                var count = FactorSingles(group, _factors.AsSpan(next), scratch);
                (group, next) = (group + count - 1, next + count);
                continue;
            }

            for (var offset = 0; offset < _groups.Size(group); offset++)
            {
                int column = _groups.Start(group) + offset, place = offset % LongestRun, first = next - (place * (place + 1) / 2);
                var row = _factors.AsSpan(next, place + 1);
                sums[place] = store.Read(column, _run[place]).Dot(_weights);
                _run[place].Products(_run.AsSpan(0, row.Length), _weights, scratch, row);
                var left = row[place] - (sums[place] * sums[place] / _n);
                var least = Math.Max(Collinear * left, Scaling.ConstantShare * variances[column] * _n);
                for (var earlier = 0; earlier < place; first += ++earlier)
                {
                    var entry = Whiten(row[earlier] - (sums[place] * sums[earlier] / _n), _factors.AsSpan(first, earlier + 1), row);
                    (row[earlier], left) = (entry, left - (entry * entry));
                }

                row[place] = variances[column] > 0 && left > least ? 1 / Math.Sqrt(left) : 0;
                next += row.Length;
            }
        }
    }

    /// <summary>
    /// Of the groups outside the working set, those with the highest normal quantile of their p-value: best first, and the earlier of
    /// equal ones. Takes one pass over the data. The residuals must have a weighted mean of 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(int Group, double Score)> Best(double[] residuals, int[] members, int count, double weightScale = 1)
    {
        double[] weighted = [.. residuals], whitened = new double[LongestRun], products = new double[Batch];
        Vectors.Multiply(weighted, _weights);
        var (best, total) = (new List<(int Group, double Score)>(), Vectors.Dot(weighted, residuals));

        // A single column that explains less than one which missed the bar cannot pass it, and so needs no logarithms.
        double bar = double.NegativeInfinity, hopeless = 0;
        for (int group = 0, column = 0, next = 0, member = 0; group < _groups.Count; group++)
        {
            var (explained, rank, size) = (0.0, 0, _groups.Size(group));
            for (var offset = 0; offset < size; offset++, column++)
            {
                if (column % Batch == 0)
                {
                    _cancellation.ThrowIfCancellationRequested();
                    _store.Dots(column, weighted, products.AsSpan(0, Math.Min(Batch, _groups.Columns - column)), _run[0]);
                }

                var place = offset % LongestRun;
                var row = _factors.AsSpan(next, place + 1);
                var entry = whitened[place] = Whiten(products[column % Batch], row, whitened);
                (explained, rank, next) = (explained + (entry * entry), rank + (row[place] > 0 ? 1 : 0), next + row.Length);
            }

            if (member < members.Length && members[member] == group)
            {
                member++;
            }
            else if (explained > (rank == 1 ? hopeless : 0))
            {
                // Scaled weights multiply χ², and the share that gives such a χ² stays below 1.
                var score = Quantile(weightScale == 1 ? explained / total : 1 - Elementary.Exp(-weightScale * explained / total), rank);
                hopeless = rank == 1 && score <= bar ? Math.Max(hopeless, (1 - Margin) * explained) : hopeless;
                bar = score > bar ? Insert(best, count, group, score) : bar;
            }
        }

        return best;
    }

    /// <summary>Returns the score that a later group must pass.</summary>
    private static double Insert(List<(int Group, double Score)> best, int count, int group, double score)
    {
        best.Insert(best.FindLastIndex(other => other.Score >= score) + 1, (group, score));
        best.RemoveRange(Math.Min(count, best.Count), Math.Max(0, best.Count - count));
        return best.Count == count ? best[^1].Score : double.NegativeInfinity;
    }

    /// <summary>Factors a batch of adjacent groups of one column each, and returns how many they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FactorSingles(int first, Span<double> factors, Column.Scratch scratch)
    {
        var (count, start, variances) = (1, _groups.Start(first), _store.Dataset.Header.Variances);
        while (count < Batch && first + count < _groups.Count && _groups.Size(first + count) == 1)
        {
            count++;
        }

        Span<double> sums = stackalloc double[count];
        _store.Moments(start, _weights, sums, factors, _run[0], scratch);
        for (var index = 0; index < count; index++)
        {
            var (left, variance) = (factors[index] - (sums[index] * sums[index] / _n), variances[start + index]);
            factors[index] = variance > 0 && left > Math.Max(Collinear * left, Scaling.ConstantShare * variance * _n)
                ? 1 / Math.Sqrt(left)
                : 0;
        }

        return count;
    }

    /// <summary>One step of forward substitution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Whiten(double value, ReadOnlySpan<double> factorRow, ReadOnlySpan<double> earlier)
    {
        for (var column = 0; column < factorRow.Length - 1; column++)
        {
            value -= factorRow[column] * earlier[column];
        }

        return value * factorRow[^1];
    }

    /// <summary>The normal score of the likelihood ratio, which with Bartlett's factor is χ².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Quantile(double share, int rank)
    {
        // Runs are whitened apart, so a large group's share may pass 1, and its plain score is taken.
        var chiSquared = rank > LongestRun ? _n * share : -Math.Max(1, _n - 2 - (rank / 2.0)) * Math.Log(Math.Max(1e-15, 1 - share));
        return NormalScore.OfChiSquared(chiSquared, rank);
    }
}
