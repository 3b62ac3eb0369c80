using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// The risk sets under one model. An event's denominator is d = A + sB, where A is the risk of the rows that outlive its time, B that
/// of the events then, and s its share. With w as its weight, each time has sums over its events, from which all derivatives follow.
/// </summary>
internal sealed class Hazards(RiskSets sets)
{
    /// <summary>From a stratum's mean link. The square of such a risk is still a double.</summary>
    private const double FarthestLink = 300;

    private readonly double[] _outliving = new double[sets.Ties.Length], _failing = new double[sets.Ties.Length];

    public RiskSets Sets => sets;

    /// <summary>For each stratum, the link that its risks are relative to.</summary>
    public double[] Levels { get; } = new double[sets.Strata.Length];

    /// <summary>For each row, its link less that level.</summary>
    public double[] RelativeLinks { get; } = new double[sets.Outcomes.Count];

    /// <summary>For each row, with its weight.</summary>
    public double[] Risks { get; } = new double[sets.Outcomes.Count];

    /// <summary>For each time, Σ w/d: the step of the cumulative hazard.</summary>
    public double[] Steps => field ??= NewOfTimes();

    /// <summary>Σ ws/d: the part of that step which the events themselves meet.</summary>
    public double[] OwnSteps => field ??= NewOfTimes();

    /// <summary>Σ w/d², Σ ws/d² and Σ ws²/d²: what ties two rows together, of which none, one or both have their events then.</summary>
    public (double None, double One, double Both)[] Couplings => field ??= new (double, double, double)[sets.Ties.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumRisks(double[] links)
    {
        var (relative, risks) = (RelativeLinks, Risks);
        for (var stratum = 0; stratum < Levels.Length; stratum++)
        {
            var ((start, end), level) = (sets.Strata[stratum], 0.0);
            for (var row = start; row < end; row++)
            {
                level += links[row];
            }

            Levels[stratum] = level /= end - start;
            for (var row = start; row < end; row++)
            {
                risks[row] = relative[row] = Math.Clamp(links[row] - level, -FarthestLink, FarthestLink);
            }
        }

        Elementary.Exp(risks);
        Vectors.Multiply(risks, sets.Outcomes.Weights);
        sets.Sum(risks, _outliving, _failing);
    }

    /// <summary>Of the event in this row, at this time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Denominator(int time, int row) => _outliving[time] + (sets.Shares[row] * _failing[time]);

    /// <summary>A + B.</summary>
    public double RiskAt(int time) => _outliving[time] + _failing[time];

    /// <summary>Sums the risks, and from them the steps and the couplings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Hazards At(double[] links)
    {
        SumRisks(links);
        var (steps, ownSteps, couplings) = (Steps, OwnSteps, Couplings);
        for (var time = 0; time < steps.Length; time++)
        {
            double all = 0, own = 0, none = 0, one = 0, both = 0;
            for (var row = sets.Ties[time].Start; row < sets.Ties[time].End; row++)
            {
                var (inverse, share) = (1 / Denominator(time, row), sets.Shares[row]);
                var step = sets.EventWeights[row] * inverse;
                (all, own) = (all + step, own + (step * share));
                (none, one, both) = (none + (step * inverse), one + (step * inverse * share), both + (step * inverse * share * share));
            }

            (steps[time], ownSteps[time], couplings[time]) = (all, own, (none, one, both));
        }

        return this;
    }

    /// <summary>For each row, the events that the model expects of it, which is also its curvature before any centring.</summary>
    public void Expected(double[] ofRows)
    {
        sets.Collect(Steps, OwnSteps, ofRows);
        Vectors.Multiply(ofRows, Risks);
    }

    /// <summary>
    /// For each row: the means of a column in the risk sets that held it, each times the events expected of the row there; and for
    /// an event, how far it lies from its own risk set's mean, times its weight. <paramref name="factors"/> weigh the times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Held, double[] AtEvent) Means(double[] column, double[]? factors = null)
    {
        var (outliving, failing) = Totals(column);
        double[] held = new double[column.Length], atEvent = new double[column.Length];
        for (var time = 0; time < outliving.Length; time++)
        {
            var ((start, end), (none, one, both), factor) = (sets.Ties[time], Couplings[time], factors?[time] ?? 1);
            var (others, own) = (outliving[time], failing[time]);
            var mean = ((Steps[time] * others) + (OwnSteps[time] * own)) / (sets.EventWeights[start] * (end - start));
            for (var row = start; row < end; row++)
            {
                atEvent[row] = factor * sets.Outcomes.Weights[row] * (column[row] - mean);
            }

            (outliving[time], failing[time]) = (factor * ((none * others) + (one * own)), factor * ((one * others) + (both * own)));
        }

        sets.Collect(outliving, failing, held);
        Vectors.Multiply(held, Risks);
        return (held, atEvent);
    }

    /// <summary>For each time, its part in a column's ℓ′, which is Schoenfeld's residual, and in its −ℓ″.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Scores, double[] Variances) ByTime(double[] column)
    {
        double[] squares = [.. column];
        Vectors.Multiply(squares, column);
        var ((scores, failing), (variances, failingSquares)) = (Totals(column), Totals(squares));
        for (var time = 0; time < scores.Length; time++)
        {
            var ((none, one, both), others, own) = (Couplings[time], scores[time], failing[time]);
            scores[time] = -(Steps[time] * others) - (OwnSteps[time] * own);
            for (var row = sets.Ties[time].Start; row < sets.Ties[time].End; row++)
            {
                scores[time] += sets.Outcomes.Weights[row] * column[row];
            }

            variances[time] = (Steps[time] * variances[time]) + (OwnSteps[time] * failingSquares[time])
                - (none * others * others) - (2 * one * others * own) - (both * own * own);
        }

        return (scores, variances);
    }

    /// <summary>Each row's part in ℓ′ of a column that is multiplied by a factor at each time.</summary>
    public double[] ScoreResiduals(double[] column, double[] factors)
    {
        double[] steps = [.. Steps], ownSteps = [.. OwnSteps], expected = new double[column.Length];
        Vectors.Multiply(steps, factors);
        Vectors.Multiply(ownSteps, factors);
        sets.Collect(steps, ownSteps, expected);
        var (held, atEvent) = Means(column, factors);
        return [.. column.Select((value, row) => atEvent[row] + held[row] - (Risks[row] * expected[row] * value))];
    }

    /// <summary>For each row of a stratum, ∂²ℓ/∂η∂η′ with each row before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Pairs(int start, int end)
    {
        var (pairs, upTo, events) = (new double[end - start][], new double[end - start + 1], sets.Outcomes.Events);
        for (var row = start; row < end; row++)
        {
            var ((first, last), risk) = (sets.Outlived[row], Risks[row]);
            for (var time = first; time < last; time++)
            {
                upTo[time - first + 1] = upTo[time - first] + (risk * Couplings[time].None);
            }

            var weights = pairs[row - start] = new double[row - start];
            for (var other = start; other < row; other++)
            {
                var (otherFirst, otherLast) = sets.Outlived[other];
                var atOwn = !events[row] || otherLast < first ? 0
                    : events[other] && otherFirst == first ? Couplings[first - 1].Both
                    : Couplings[first - 1].One;
                weights[other - start] = Risks[other] * (upTo[Math.Max(0, Math.Min(last, otherLast) - first)] + (risk * atOwn));
            }
        }

        return pairs;
    }

    /// <summary>For each time, the sums of risk times a column: over the rows that outlive it, and over its events.</summary>
    private (double[] Outliving, double[] Failing) Totals(double[] column)
    {
        double[] products = [.. column], outliving = NewOfTimes(), failing = NewOfTimes();
        Vectors.Multiply(products, Risks);
        sets.Sum(products, outliving, failing);
        return (outliving, failing);
    }

    private double[] NewOfTimes() => new double[sets.Ties.Length];
}
