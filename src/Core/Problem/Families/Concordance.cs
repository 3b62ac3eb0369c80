using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Harrell's C: of the pairs in which one row is known to have had its event first, the share in which that row has the higher
/// link. Equal links count half, and a pair weighs the product of its rows' weights.
/// </summary>
internal sealed class Concordance
{
    private readonly int[] _rows;
    private readonly Outcomes _outcomes;
    private readonly (int Start, int End)[] _blocks;

    public Concordance(Outcomes outcomes)
    {
        _rows = CoxLikelihood.Order(outcomes, [.. Enumerable.Range(0, outcomes.Count)]);
        _outcomes = outcomes.Take(_rows);
        _blocks = [.. CoxLikelihood.Blocks(_outcomes)];
        Pairs = 2 * Concordant(new double[outcomes.Count]);
    }

    public double Pairs { get; }

    /// <summary>Where all events come at one time and the other rows are censored then, C is the area under the ROC curve.</summary>
    public static Concordance OfClasses(Outcomes outcomes) =>
        new(outcomes with { Response = new double[outcomes.Count], Events = Array.ConvertAll(outcomes.Response, value => value > 0) });

    /// <summary>In n log n steps: a Fenwick tree holds the weight of the rows that last longer, by the rank of their link.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Concordant(double[] links)
    {
        var (ranks, tree, sum) = (Ranks(links), new double[links.Length + 1], 0.0);
        foreach (var (start, end) in _blocks)
        {
            for (var row = start; row < end && _outcomes.Events[row]; row++)
            {
                sum += _outcomes.Weights[row] * (UpTo(tree, ranks[_rows[row]] - 1) + UpTo(tree, ranks[_rows[row]])) / 2;
            }

            for (var row = start; row < end; row++)
            {
                for (var node = ranks[_rows[row]]; node < tree.Length; node += node & -node)
                {
                    tree[node] += _outcomes.Weights[row];
                }
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double UpTo(double[] tree, int rank)
    {
        double sum = 0;
        for (; rank > 0; rank &= rank - 1)
        {
            sum += tree[rank];
        }

        return sum;
    }

    /// <summary>From 1, and the same for equal values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Ranks(double[] values)
    {
        double[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)], ranks = new int[values.Length];
        Array.Sort(sorted, order);
        for (int place = 0, rank = 0; place < sorted.Length; place++)
        {
            ranks[order[place]] = rank += place == 0 || sorted[place] != sorted[place - 1] ? 1 : 0;
        }

        return ranks;
    }
}
