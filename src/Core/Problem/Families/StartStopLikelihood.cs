using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// The partial likelihood of rows that are at risk from their own starts on (Andersen and Gill), so that one risk set need not hold
/// the next. Rows must come in <see cref="CoxLikelihood.Order"/>.
/// </summary>
internal sealed class StartStopLikelihood : Likelihood
{
    private readonly RiskSets _sets;
    private readonly Hazards _trial;
    private readonly int[] _eventRows;
    private readonly double[] _denominators;

    /// <summary>As of the last derivatives. A deviance in between leaves them as they are.</summary>
    private Hazards? _differentiated;

    public StartStopLikelihood(Outcomes outcomes, Ties ties)
        : base(outcomes)
    {
        _trial = new(_sets = new(outcomes, ties));
        _eventRows = [.. Enumerable.Range(0, outcomes.Count).Where(row => outcomes.Events[row])];
        (_denominators, Information) = (new double[_eventRows.Length], _sets.EventWeights.Sum());
    }

    public override double Information { get; }

    public override bool HasIndependentRows => false;

    public override double ToleranceDivisor => Math.Max(1, Elementary.Log(Outcomes.Count));

    public override double FitIntercept(double[] links) => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Deviance(double[] links)
    {
        _trial.SumRisks(links);
        for (var place = 0; place < _eventRows.Length; place++)
        {
            _denominators[place] = _trial.Denominator(_sets.Outlived[_eventRows[place]].First - 1, _eventRows[place]);
        }

        Elementary.Log(_denominators);
        double sum = 0;
        for (var place = 0; place < _eventRows.Length; place++)
        {
            var row = _eventRows[place];
            sum += (_sets.EventWeights[row] * _denominators[place]) - (Outcomes.Weights[row] * _trial.RelativeLinks[row]);
        }

        return 2 * sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double[] links, double[] residuals, RowDeviations curvature)
    {
        _differentiated = curvature.OfRiskSets(_sets, links);
        for (var row = 0; row < links.Length; row++)
        {
            residuals[row] = (Outcomes.Events[row] ? Outcomes.Weights[row] : 0) - curvature.RowCurvatures[row];
        }
    }

    /// <summary>The score residuals, as <see cref="CoxLikelihood.Complete"/> has them, a column at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Complete(RowTerms terms, double[] residuals)
    {
        var values = NewVector();
        for (var column = 0; column < terms.Roots.Columns; column++)
        {
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = terms.Roots[row, column];
            }

            var (held, atEvent) = _differentiated!.Means(values);
            for (var row = 0; row < values.Length; row++)
            {
                var expected = terms.Curvatures[row];
                var excess = (expected * values[row]) - held[row];
                terms.Scores[row, column] = atEvent[row] - excess;
                terms.Roots[row, column] = expected > 0 ? excess / Math.Sqrt(expected) : 0;
            }
        }
    }

    public override BaselineHazard Baseline(double[] links)
    {
        var hazards = new Hazards(_sets).At(links);
        return BaselineHazard.Of(Outcomes, _sets.Ties.Select((tie, time) =>
            (tie.Start, Elementary.Exp(-hazards.Levels[Outcomes.StratumOf(tie.Start)]) * hazards.Steps[time])));
    }
}
