using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// The partial likelihood. Rows must come in <see cref="Order"/>, so that a risk set is its stratum's rows up to its events.
/// Each event has a denominator: the risk of the rows before its tied events, and a share of theirs.
/// </summary>
internal sealed class CoxLikelihood : Likelihood
{
    /// <summary>Relative to a block's level. The least keeps the block's risk above 0, and is lost in any risk set's sum.</summary>
    private const double LeastLink = -300, GreatestLink = 100;

    /// <summary>A censored row alone, or the events at one time.</summary>
    private readonly (int Start, int End)[] _blocks;

    /// <summary>For each block, whether it is the first of its stratum.</summary>
    private readonly bool[] _opensStratum;

    /// <summary>For an event, the mean weight of its block; else 0.</summary>
    private readonly double[] _eventWeights;

    /// <summary>For an event, the share of its block's risk that its denominator has.</summary>
    private readonly double[] _shares;

    private readonly double[] _relativeLinks;
    private readonly double[] _risks;
    private readonly double[] _denominators;

    /// <summary>For each block, the risk of all before it.</summary>
    private readonly double[] _before;

    /// <summary>
    /// For each block, the link that its risks are relative to. One level would not do: an outlier that fails early would round the
    /// risks of all later sets to 0. So it rises where a link towers over those before it.
    /// </summary>
    private readonly double[] _levels;

    public CoxLikelihood(Outcomes outcomes, Ties ties)
        : base(outcomes)
    {
        (_blocks, _eventWeights, _shares) = ([.. Blocks(outcomes)], NewVector(), NewVector());
        (_relativeLinks, _risks, _denominators, _before) = (NewVector(), NewVector(), NewVector(), new double[_blocks.Length]);
        _levels = new double[_blocks.Length];
        _opensStratum = Array.ConvertAll(
            _blocks, block => block.Start == 0 || outcomes.StratumOf(block.Start) != outcomes.StratumOf(block.Start - 1));
        foreach (var (start, end) in _blocks.Where(block => outcomes.Events[block.Start]))
        {
            _eventWeights.AsSpan(start..end).Fill(Sum(outcomes.Weights, start, end) / (end - start));
            for (var row = start; row < end; row++)
            {
                _shares[row] = ties == Ties.Efron ? (double)(end - row) / (end - start) : 1;
            }
        }

        Information = _eventWeights.Sum();
    }

    public override double Information { get; }

    public override bool HasIndependentRows => false;

    /// <summary>Each event adds the logarithm of its risk set's size.</summary>
    public override double ToleranceDivisor => Math.Max(1, Elementary.Log(Outcomes.Count));

    /// <summary>Stratum by stratum, the latest time first, and at one time the censored rows before the events.</summary>
    public static int[] Order(Outcomes outcomes, int[] rows)
    {
        var byTime = outcomes.Strata is []
            ? rows.OrderByDescending(row => outcomes.Response[row])
            : rows.OrderBy(outcomes.StratumOf).ThenByDescending(row => outcomes.Response[row]);
        return [.. byTime.ThenBy(row => outcomes.Events[row])];
    }

    /// <summary>Of rows in that order: each censored one alone, and the events at one time together.</summary>
    public static IEnumerable<(int Start, int End)> Blocks(Outcomes outcomes)
    {
        for (int start = 0, end; start < outcomes.Count; start = end)
        {
            end = start + 1;
            while (outcomes.Events[start] && end < outcomes.Count && outcomes.Response[end] == outcomes.Response[start]
                && outcomes.StratumOf(end) == outcomes.StratumOf(start))
            {
                end++;
            }

            yield return (start, end);
        }
    }

    /// <summary>The baseline hazard absorbs it.</summary>
    public override double FitIntercept(double[] links) => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Deviance(double[] links)
    {
        SumRisks(links);
        Elementary.Log(_denominators);
        var (events, weights) = (Outcomes.Events, Outcomes.Weights);
        for (var row = 0; row < links.Length; row++)
        {
            _denominators[row] = events[row] ? (_eventWeights[row] * _denominators[row]) - (weights[row] * _relativeLinks[row]) : 0;
        }

        return 2 * Sum(_denominators, 0, links.Length);
    }

    public override RowDeviations NewDeviations()
    {
        var isTied = new bool[Outcomes.Count];
        Array.ForEach(_blocks, block => isTied.AsSpan((block.Start + 1)..block.End).Fill(true));
        return new RowDeviations(isTied);
    }

    /// <summary>−ℓ″ sums the scatter of each risk set, so a deviation counts by the hazard of all the sets that hold it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        SumRisks(links);
        var (events, weights, earlierHazard) = (Outcomes.Events, Outcomes.Weights, 0.0);
        for (var block = _blocks.Length - 1; block >= 0; block--)
        {
            var (start, end) = _blocks[block];
            var (before, own) = (_before[block], Sum(_risks, start, end));
            double hazard = 0, withinHazard = earlierHazard, between = earlierHazard * own * (before / (before + own));
            for (var row = start; row < end && events[start]; row++)
            {
                var step = _eventWeights[row] / _denominators[row];
                hazard += step;
                withinHazard += step * _shares[row];
                between += step * _shares[row] * own * (before / _denominators[row]);
            }

            double gathered = 0;
            for (var row = start; row < end; gathered += _risks[row++])
            {
                curvature.RowCurvatures[row] = _risks[row] * withinHazard;
                residuals[row] = (events[row] ? weights[row] : 0) - curvature.RowCurvatures[row];
                if (row > start)
                {
                    var share = _risks[row] / (gathered + _risks[row]);
                    curvature.Set(row - 1, share, withinHazard * gathered * share);
                }
            }

            curvature.Set(end - 1, own / (before + own), between);
            earlierHazard = (earlierHazard + hazard) * Rescaling(block);
        }
    }

    /// <summary>
    /// The score residuals: an event counts against its risk set's mean, and every row against the means of the sets that held it,
    /// weighted by their hazards.
    /// </summary>
    public override void Complete(RowTerms terms, double[] residuals)
    {
        var (rows, width) = (terms.Roots, terms.Roots.Columns);
        double[] OwnSum(int start, int end)
        {
            var sum = new double[width];
            Vectors.AddRows(rows.RowsFrom(start), rows.Stride, _risks.AsSpan(start..end), sum);
            return sum;
        }

        // A block's first score holds the sum over the blocks before it, until its own turn comes.
        for (var block = 1; block < _blocks.Length; block++)
        {
            var (start, end) = _blocks[block - 1];
            terms.Scores.Row(end).Clear();
            Vectors.AddScaled(Rescaling(block), terms.Scores.Row(start), terms.Scores.Row(end));
            Vectors.AddScaled(Rescaling(block), OwnSum(start, end), terms.Scores.Row(end));
        }

        var (earlier, earlierHazard) = (new double[width], 0.0);
        foreach (var (block, (start, end)) in _blocks.Index().Reverse())
        {
            double[] before = terms.Scores.Row(start).ToArray(), own = OwnSum(start, end), held = [.. earlier], atEvent = new double[width];
            var heldHazard = earlierHazard;
            terms.Scores.Row(start).Clear();
            for (var row = start; row < end && Outcomes.Events[start]; row++)
            {
                var (step, mean) = (_eventWeights[row] / _denominators[row], new double[width]);
                Vectors.AddScaled(1 / _denominators[row], before, mean);
                Vectors.AddScaled(_shares[row] / _denominators[row], own, mean);
                Vectors.AddScaled(1.0 / (end - start), mean, atEvent);
                Vectors.AddScaled(step * _shares[row], mean, held);
                Vectors.AddScaled(step, mean, earlier);
                (heldHazard, earlierHazard) = (heldHazard + (step * _shares[row]), earlierHazard + step);
            }

            held = Array.ConvertAll(held, sum => heldHazard > 0 ? sum / heldHazard : 0);
            for (var row = start; row < end; row++)
            {
                var weight = Outcomes.Events[row] ? Outcomes.Weights[row] : 0;
                Vectors.AddScaled(weight, rows.Row(row), terms.Scores.Row(row));
                Vectors.AddScaled(-weight, atEvent, terms.Scores.Row(row));
                terms.Set(row, held, -terms.Curvatures[row]);
            }

            if (Rescaling(block) is var factor and not 1)
            {
                (earlier, earlierHazard) = (Array.ConvertAll(earlier, sum => sum * factor), earlierHazard * factor);
            }
        }
    }

    /// <summary>Breslow's estimate, with Efron's correction where the likelihood has it.</summary>
    public override BaselineHazard Baseline(double[] links)
    {
        SumRisks(links);
        double Step(int start, int end) => Enumerable.Range(start, end - start).Sum(row => _eventWeights[row] / _denominators[row]);
        return BaselineHazard.Of(Outcomes, _blocks.Index().Where(block => Outcomes.Events[block.Item.Start])
            .Select(block => (block.Item.Start, Elementary.Exp(-_levels[block.Index]) * Step(block.Item.Start, block.Item.End))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(double[] values, int start, int end)
    {
        double sum = 0;
        for (var row = start; row < end; row++)
        {
            sum += values[row];
        }

        return sum;
    }

    /// <summary>Takes a risk from the level before this block to its own, and a hazard the other way. Neither leaves its stratum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Rescaling(int block) =>
        _opensStratum[block] ? 0 : _levels[block] == _levels[block - 1] ? 1 : Elementary.Exp(_levels[block - 1] - _levels[block]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRisks(double[] links)
    {
        var level = double.NegativeInfinity;
        for (var block = 0; block < _blocks.Length; block++)
        {
            var (start, end) = _blocks[block];
            level = _opensStratum[block] ? double.NegativeInfinity : level;
            for (var row = start; row < end; row++)
            {
                level = links[row] - level > GreatestLink ? links[row] : level;
            }

            _levels[block] = level;
            for (var row = start; row < end; row++)
            {
                _risks[row] = Math.Max(LeastLink, _relativeLinks[row] = links[row] - level);
            }
        }

        Elementary.Exp(_risks);
        Vectors.Multiply(_risks, Outcomes.Weights);
        double before = 0;
        for (var block = 0; block < _blocks.Length; block++)
        {
            var (start, end) = _blocks[block];
            var own = Sum(_risks, start, end);
            before *= Rescaling(block);
            for (var row = start; row < end; row++)
            {
                _denominators[row] = before + (_shares[row] * own);
            }

            (_before[block], before) = (before, before + own);
        }
    }
}
