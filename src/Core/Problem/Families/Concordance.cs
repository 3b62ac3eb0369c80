using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Harrell's C: of the pairs in which one row is known to have had its event first, the share in which that row has the higher
/// link. Equal links count half, and a pair weighs the product of its rows' weights. Both rows of a pair are of one stratum, and
/// at risk at that event.
/// </summary>
internal sealed class Concordance
{
    private readonly int[] _rows;
    private readonly Outcomes _outcomes;
    private readonly (int Start, int End)[] _blocks;
    private readonly int _firstEvent;
    private readonly Ranking _ranking;
    private readonly double[] _outlasting;
    private readonly double[] _tree;

    /// <summary>With strata or start times: the rows' places, in the order in which they leave the risk sets as time runs back.</summary>
    private readonly int[]? _leaving;

    public Concordance(Outcomes outcomes)
    {
        _rows = CoxLikelihood.Order(outcomes, [.. Enumerable.Range(0, outcomes.Count)]);
        _outcomes = outcomes.Take(_rows);
        _blocks = [.. CoxLikelihood.Blocks(_outcomes)];
        _firstEvent = _outcomes.Events.TakeWhile(isEvent => !isEvent).Count();
        (_ranking, _outlasting, _tree) = (new(_rows.Length), new double[_rows.Length + 1], new double[_rows.Length + 1]);
        _leaving = outcomes is { Starts: [], Strata: [] }
            ? null
            : [.. Enumerable.Range(0, _rows.Length).OrderBy(_outcomes.StratumOf).ThenByDescending(StartOf)];
        Pairs = 2 * Concordant(new double[outcomes.Count]);
    }

    public double Pairs { get; }

    /// <summary>Where all events come at one time and the other rows are censored then, C is the area under the ROC curve.</summary>
    public static Concordance OfClasses(Outcomes outcomes) =>
        new(outcomes with { Response = new double[outcomes.Count], Events = Array.ConvertAll(outcomes.Response, value => value > 0) });

    /// <summary>
    /// In n log n steps: a Fenwick tree holds the weight of the rows that last longer, by the rank of their link. Those that outlast
    /// every event need only a running sum, and with two classes there are no others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Concordant(double[] links)
    {
        var (ranks, weights, events, sum) = (_ranking.Of(links), _outcomes.Weights, _outcomes.Events, 0.0);
        Array.Clear(_outlasting);
        Array.Clear(_tree);
        if (_leaving is not null)
        {
            return WithinRiskSets(ranks, _leaving);
        }

        for (var row = 0; row < _firstEvent; row++)
        {
            _outlasting[ranks[_rows[row]]] += weights[row];
        }

        for (var rank = 1; rank < _outlasting.Length; rank++)
        {
            _outlasting[rank] += _outlasting[rank - 1];
        }

        foreach (var (start, end) in _blocks.AsSpan(_firstEvent))
        {
            for (var row = start; row < end && events[row]; row++)
            {
                var rank = ranks[_rows[row]];
                var later = start == _firstEvent ? 0 : UpTo(_tree, rank - 1) + UpTo(_tree, rank);
                sum += weights[row] * (_outlasting[rank - 1] + _outlasting[rank] + later) / 2;
            }

            for (var row = start; row < end && end < _rows.Length; row++)
            {
                for (var node = ranks[_rows[row]]; node < _tree.Length; node += node & -node)
                {
                    _tree[node] += weights[row];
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

    private double StartOf(int row) => _outcomes.Starts is [] ? double.NegativeInfinity : _outcomes.Starts[row];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WithinRiskSets(int[] ranks, int[] leaving)
    {
        var (outcomes, left, sum) = (_outcomes, 0, 0.0);
        void Add(int row, double sign)
        {
            for (var node = ranks[_rows[row]]; node < _tree.Length; node += node & -node)
            {
                _tree[node] += sign * outcomes.Weights[row];
            }
        }

        foreach (var (start, end) in _blocks)
        {
            var (stratum, time) = (outcomes.StratumOf(start), outcomes.Response[start]);
            while (outcomes.Events[start] && (outcomes.StratumOf(leaving[left]) < stratum || StartOf(leaving[left]) >= time))
            {
                Add(leaving[left++], -1);
            }

            // A tree from which all rows have left still holds their rounding.
            for (var row = start; row < end && outcomes.Events[row] && left < start; row++)
            {
                sum += outcomes.Weights[row] * (UpTo(_tree, ranks[_rows[row]] - 1) + UpTo(_tree, ranks[_rows[row]])) / 2;
            }

            for (var row = start; row < end; row++)
            {
                Add(row, 1);
            }
        }

        return sum;
    }
}
