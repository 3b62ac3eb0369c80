using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>Rows' predictions by the fit that left each out, in the first repeat.</summary>
/// <param name="Rows">In ascending order: all, or of data in blocks a random sample.</param>
/// <param name="Folds">For each of those, from 1.</param>
/// <param name="Links">With any offset.</param>
/// <param name="Outcomes">What was observed.</param>
internal sealed record HeldOutPredictions(int[] Rows, int[] Folds, double[] Links, Outcomes Outcomes)
{
    /// <summary>Of a Gaussian response: observed less predicted.</summary>
    public double[] Errors() => [.. Outcomes.Response.Zip(Links, (observed, predicted) => observed - predicted)];
}
