namespace VgpencrCluster.Core.Validation;

/// <summary>The outer folds of a nested run, each scored at the λ that its own inner folds picked.</summary>
internal sealed class NestedScores(FoldOptions options, int groupCount)
{
    private readonly double[][] _squaredErrors = new double[options.Repeats * options.Folds][];
    private readonly double[] _weights = new double[options.Repeats * options.Folds];

    /// <summary>For each group, the number of outer fits that select it under the run's rule.</summary>
    public int[] TimesSelected { get; } = new int[groupCount];

    public void Record(int outerFit, Tuning tuning, Curve innerCurve)
    {
        _squaredErrors[outerFit] = [.. Rules.All.Select(rule => tuning.OwnSquaredError(innerCurve.Step(rule)))];
        _weights[outerFit] = tuning.OwnHeldOutWeight;
        foreach (var (group, isSelected) in tuning.OwnSelection(innerCurve.Step(options.Rule)).Index())
        {
            TimesSelected[group] += isSelected ? 1 : 0;
        }
    }

    /// <summary>For each rule, the error of each repeat.</summary>
    public Dictionary<SelectionRule, double[]> RepeatErrors()
    {
        var byRule = new Curve(_squaredErrors, _weights, options.Folds);
        return Rules.All.Index().ToDictionary(rule => rule.Item, rule => byRule.RepeatErrors(rule.Index));
    }
}
