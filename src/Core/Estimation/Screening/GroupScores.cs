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
    /// For each group outside the working set, the normal quantile of its p-value; −∞ for the others, and where there is nothing to
    /// test. Takes one pass over the data. The residuals must have a weighted mean of 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Of(double[] residuals, int[] members, double weightScale = 1)
    {
        double[] weighted = [.. residuals], whitened = new double[LongestRun], scores = new double[_groups.Count];
        Vectors.Multiply(weighted, _weights);
        var total = Vectors.Dot(weighted, residuals);
        for (int group = 0, next = 0, member = 0; group < _groups.Count; group++)
        {
            _cancellation.ThrowIfCancellationRequested();
            var (isWanted, explained, rank) = (member == members.Length || members[member] != group, 0.0, 0);
            member += isWanted ? 0 : 1;
            for (var offset = 0; offset < _groups.Size(group); offset++)
            {
                var place = offset % LongestRun;
                var row = _factors.AsSpan(next, place + 1);
                var product = isWanted ? _store.Dot(_groups.Start(group) + offset, weighted, _run[0]) : 0;
                var entry = whitened[place] = Whiten(product, row, whitened);
                (explained, rank, next) = (explained + (entry * entry), rank + (row[place] > 0 ? 1 : 0), next + row.Length);
            }

            // Scaled weights multiply χ², and the share that gives such a χ² stays below 1.
            var share = weightScale == 1 ? explained / total : 1 - Elementary.Exp(-weightScale * explained / total);
            scores[group] = explained > 0 ? Quantile(share, rank) : double.NegativeInfinity;
        }

        return scores;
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

    /// <summary>
    /// The likelihood ratio with Bartlett's factor is χ², and Barndorff-Nielsen's r* turns that into a normal score. Unlike a
    /// p-value it never underflows, so the strongest groups keep their order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Quantile(double share, int rank)
    {
        // Runs are whitened apart, so a large group's share may pass 1, and its plain score is taken.
        var chiSquared = rank > LongestRun ? _n * share : -Math.Max(1, _n - 2 - (rank / 2.0)) * Math.Log(Math.Max(1e-15, 1 - share));
        var excess = chiSquared - rank;
        if (excess < 0.1 * Math.Sqrt(rank))
        {
            return excess / Math.Sqrt(2 * rank);
        }

        var root = Math.Sqrt(excess - (rank * Math.Log(chiSquared / rank)));
        return root + (Math.Log(excess / Math.Sqrt(2 * rank) / root) / root);
    }
}
