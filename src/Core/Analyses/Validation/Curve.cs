using MathNet.Numerics.Statistics;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>The cross-validation error along a grid, and the three rules. Every sum runs in the order of the folds.</summary>
internal sealed class Curve
{
    private readonly double[][] _losses;
    private readonly double[] _weights;
    private readonly int _folds;
    private readonly double[] _paired;
    private readonly int _best;

    /// <param name="losses">For each fold of each repeat in turn, and each λ: the held-out sum.</param>
    /// <param name="weights">For each of those folds, its total weight.</param>
    /// <param name="folds">K.</param>
    public Curve(double[][] losses, double[] weights, int folds)
    {
        (_losses, _weights, _folds) = (losses, weights, folds);
        var steps = Enumerable.Range(0, losses[0].Length).ToArray();
        Error = Array.ConvertAll(steps, step => RepeatErrors(step).Average());
        _best = Array.IndexOf(Error, Error.Min());
        StandardError = Array.ConvertAll(steps, step => MeanStandardError(fit => losses[fit][step] / weights[fit]));
        _paired = Array.ConvertAll(
            steps, step => MeanStandardError(fit => (losses[fit][step] - losses[fit][_best]) / weights[fit]));
    }

    /// <summary>For each λ, the mean over repeats.</summary>
    public double[] Error { get; }

    /// <summary>For each λ, that of one repeat. It does not shrink with more repeats, which add no data.</summary>
    public double[] StandardError { get; }

    /// <summary>
    /// With many rows, a background predicts a large effect nearly as well as its selection does. So the rule paired prefers the steps
    /// from this one on, which hold the groups that clearly stand out.
    /// </summary>
    public int FirstWithClearGroups { get; init; }

    /// <summary>The rule's λ, counted from 0.</summary>
    public int Step(SelectionRule rule)
    {
        var steps = Enumerable.Range(0, Error.Length);
        return (rule == SelectionRule.Paired ? steps.Skip(FirstWithClearGroups).Concat(steps) : steps).First(step => Allows(rule, step));
    }

    /// <summary>That of a λ's difference from the best one. What makes a fold hard for every model drops out of it.</summary>
    public double PairedError(int step) => _paired[step];

    /// <summary>That of its difference from another model, which has these losses on the same folds.</summary>
    public double PairedError(int step, double[] losses) => MeanStandardError(fit => (_losses[fit][step] - losses[fit]) / _weights[fit]);

    public double[] RepeatErrors(int step) =>
        PerRepeat(fits => fits.Sum(fit => _losses[fit][step]) / fits.Sum(fit => _weights[fit]));

    private bool Allows(SelectionRule rule, int step) => step == _best || rule switch
    {
        SelectionRule.Paired => Error[step] - Error[_best] <= Math.Min(_paired[step], StandardError[_best]),
        SelectionRule.OneStandardError => Error[step] <= Error[_best] + StandardError[_best],
        SelectionRule.Min => false,
        _ => throw new ArgumentOutOfRangeException(nameof(rule)),
    };

    private double MeanStandardError(Func<int, double> ofFit) =>
        PerRepeat(fits => fits.Select(ofFit).StandardDeviation() / Math.Sqrt(_folds)).Average();

    private double[] PerRepeat(Func<IEnumerable<int>, double> ofFits) =>
        [.. Enumerable.Range(0, _weights.Length / _folds).Select(repeat => ofFits(Enumerable.Range(repeat * _folds, _folds)))];
}
