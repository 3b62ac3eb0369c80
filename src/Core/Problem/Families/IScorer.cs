namespace VgpencrCluster.Core.Problem.Families;

/// <summary>What is reported of held-out rows beside their error. Journals hold these numbers.</summary>
internal enum Metric
{
    Auc = 0,
    Brier = 1,
    Concordance = 2,
}

/// <summary>Scores a training set's models on its held-out rows.</summary>
internal interface IScorer
{
    const int UsualBatch = 24;

    /// <summary>The total weight of those rows.</summary>
    double Weight { get; }

    /// <summary>So many solutions are scored together, and share any pass over the rows.</summary>
    int Batch => UsualBatch;

    /// <summary>Each with what its sum is to be divided by: the weight of the rows, or of their pairs.</summary>
    IReadOnlyList<(Metric Metric, double Weight)> Metrics { get; }

    /// <summary>
    /// For each θ from <c>Scaling.Unscale</c>: the sum of the loss, and then that of each metric. Where the best intercept
    /// depends on the slopes, it is written into θ.
    /// </summary>
    double[][] Score(IReadOnlyList<double[]> thetas);
}
