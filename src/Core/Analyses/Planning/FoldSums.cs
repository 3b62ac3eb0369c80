using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>The loss, or another metric, of several fits on their held-out rows. Each result has its own cells.</summary>
internal sealed class FoldSums(int fits, int steps)
{
    private readonly double[][] _sums = new double[fits][];
    private readonly double[] _weights = new double[fits];

    public void Record(int fit, int firstStep, double[] sums, double weight)
    {
        sums.CopyTo(_sums[fit] ??= new double[steps], firstStep);
        _weights[fit] = weight;
    }

    /// <summary>Takes some steps of another's first fit.</summary>
    public void Record(int fit, FoldSums other, IEnumerable<int> otherSteps) =>
        Record(fit, 0, [.. otherSteps.Select(step => other._sums[0][step])], other._weights[0]);

    /// <summary>Fits from the sums of blocks have no metrics, so a curve ends with the last repeat that has its cells.</summary>
    public Curve ToCurve(int folds, int firstFit = 0, int firstWithClearGroups = 0)
    {
        var recorded = firstFit..(Array.IndexOf(_sums, null, firstFit) is >= 0 and var end ? end : fits);
        return new(_sums[recorded], _weights[recorded], folds) { FirstWithClearGroups = firstWithClearGroups };
    }
}
