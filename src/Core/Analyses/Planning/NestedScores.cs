using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>The outer folds of a nested run, each scored at the λ that its own inner folds picked.</summary>
internal sealed class NestedScores(FoldOptions options, int groupCount)
{
    private readonly FoldSums _losses = new(options.Repeats * options.Folds, Rules.All.Count);
    private readonly Dictionary<Metric, FoldSums> _metrics = [];

    /// <summary>For each group, the number of outer fits that select it under the run's rule.</summary>
    public int[] TimesSelected { get; } = new int[groupCount];

    /// <summary>For each fold of the first repeat, its model under that rule.</summary>
    public FoldModels?[] Models { get; } = new FoldModels?[options.Folds];

    public void Record(int outerFit, FoldAccumulator accumulator, Curve innerCurve)
    {
        var step = innerCurve.Step(options.Rule);
        _losses.Record(outerFit, accumulator.Losses, Rules.All.Select(innerCurve.Step));
        foreach (var (metric, sums) in accumulator.Metrics)
        {
            _metrics.TryAdd(metric, new FoldSums(options.Repeats * options.Folds, 1));
            _metrics[metric].Record(outerFit, sums, [step]);
        }

        foreach (var (group, isSelected) in accumulator.OwnSelection(step).Index())
        {
            TimesSelected[group] += isSelected ? 1 : 0;
        }

        if (outerFit < options.Folds)
        {
            Models[outerFit] = accumulator.ModelOf(fit: 0, step);
        }
    }

    /// <summary>For each rule, the error of each repeat.</summary>
    public Dictionary<SelectionRule, double[]> RepeatErrors()
    {
        var byRule = _losses.ToCurve(options.Folds);
        return Rules.All.Index().ToDictionary(rule => rule.Item, rule => byRule.RepeatErrors(rule.Index));
    }

    /// <summary>For each repeat, under the run's rule.</summary>
    public double[] RepeatValues(Metric metric) => _metrics[metric].ToCurve(options.Folds).RepeatErrors(0);
}
