using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Core.Planning;

/// <summary>The outer folds of a nested run, each scored at the λ that its own inner folds picked.</summary>
internal sealed class NestedScores(FoldOptions options, int groupCount)
{
    private readonly double[][] _losses = new double[options.Repeats * options.Folds][];
    private readonly double[] _weights = new double[options.Repeats * options.Folds];

    /// <summary>For each group, the number of outer fits that select it under the run's rule.</summary>
    public int[] TimesSelected { get; } = new int[groupCount];

    public void Record(int outerFit, FoldAccumulator accumulator, Curve innerCurve)
    {
        _losses[outerFit] = [.. Rules.All.Select(rule => accumulator.OwnLoss(innerCurve.Step(rule)))];
        _weights[outerFit] = accumulator.OwnHeldOutWeight;
        foreach (var (group, isSelected) in accumulator.OwnSelection(innerCurve.Step(options.Rule)).Index())
        {
            TimesSelected[group] += isSelected ? 1 : 0;
        }
    }

    /// <summary>For each rule, the error of each repeat.</summary>
    public Dictionary<SelectionRule, double[]> RepeatErrors()
    {
        var byRule = new Curve(_losses, _weights, options.Folds);
        return Rules.All.Index().ToDictionary(rule => rule.Item, rule => byRule.RepeatErrors(rule.Index));
    }
}
