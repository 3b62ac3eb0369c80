using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Blocks;

/// <summary>Where a fit with a link ended.</summary>
/// <param name="Theta">The posterior's mode, with its intercept.</param>
/// <param name="NullTheta">The model without columns.</param>
/// <param name="WeightScale">As <see cref="Outcomes.WeightScale"/>.</param>
/// <param name="Cycles">On all rows, one for each cycle. Else empty.</param>
[DataContract]
internal sealed record Mode(
    [property: DataMember(Order = 0)] double[] Theta,
    [property: DataMember(Order = 1)] double[] NullTheta,
    [property: DataMember(Order = 2)] double WeightScale,
    [property: DataMember(Order = 3)] CycleCorrection[] Cycles)
{
    /// <summary>It moves the expansion away from the mode.</summary>
    public static Mode Of(IExpansion expansion, CycleCorrection[] cycles)
    {
        var theta = expansion.Theta;
        expansion.MoveTo(new double[expansion.Coefficients.Length]);
        return new(theta, expansion.Theta, expansion.WeightScale, cycles);
    }
}

/// <summary>A pass over one block of rows.</summary>
/// <param name="Block">From 0; null for all rows.</param>
/// <param name="Thetas">Where to sum.</param>
/// <param name="HasCurvature">Whether to sum −ℓ″ at the first.</param>
/// <param name="NullIntercept">That of all rows, without columns.</param>
internal sealed record BlockPass(int? Block, double[][] Thetas, bool HasCurvature, double NullIntercept)
{
    public LikelihoodSums Run(Dataset dataset, Family family, Split split, Workspace workspace) => LikelihoodSums.Of(
        dataset, family, Block is { } block ? dataset.Items.RowsOf(split, [block]) : dataset.Items.Divide(default).Training, this,
        workspace);
}

/// <summary>A training set's exact deviance, Pearson's χ² and ℓ′ at one θ.</summary>
internal sealed record Tangent(double[] Theta, double Deviance, double? Pearson, double[] Gradient);

/// <summary>All that a fit needs in the place of its rows.</summary>
/// <param name="Anchors">The θ of the sums: the mode on all rows, the model without columns, and then the path on all rows.</param>
/// <param name="WeightScale">That of the fit on all rows.</param>
/// <param name="Cycles">Those of that fit.</param>
/// <param name="Training">The sums of the training set's blocks.</param>
/// <param name="HeldOut">Those of the scored blocks.</param>
internal sealed record BlockFit(
    double[][] Anchors, double WeightScale, CycleCorrection[] Cycles, LikelihoodSums Training, LikelihoodSums HeldOut)
{
    /// <summary>At the training set's own mode, where a pass has found it. The held-out rows are then scored one by one, too.</summary>
    public Tangent? Tangent { get; init; }

    public TrainingSet Train(DesignMatrix matrix, Family family, Split split, bool standardize, Workspace workspace)
    {
        var scaling = Scaling.OfLink(matrix.Dataset.Header, Training.Marginals, standardize);
        var expansion = new BlockExpansion(this, family, scaling, workspace);
        IScorer scorer = new AnchoredScorer(this, family, workspace);
        if (Tangent is null)
        {
            return new(split, scaling, expansion.Expand(), scorer) { Expansion = expansion };
        }

        var (all, rows) = (matrix.Dataset.Header.Outcomes!, matrix.Dataset.Items.Divide(split).Scored);
        var heldOut = new RowBatches(matrix, rows, workspace.Rows.Take(), workspace);
        scorer = new RowScorer(scorer, heldOut, family.Scores(all, [], rows), all.Count);
        return new(split, scaling, expansion.Expand(), scorer)
        {
            Expansion = expansion,
            LacksHeldOutEvents = family.LacksEvents(all.Take(rows)),
        };
    }

    /// <summary>Takes each model's intercept from another scorer, and so reads only the held-out rows.</summary>
    private sealed class RowScorer(IScorer intercepts, RowBatches rows, HeldOutScores scores, int allRows) : IScorer
    {
        private readonly List<double[]> _links = [];

        public double Weight => intercepts.Weight;

        /// <summary>Its links then take no more memory than those of an exact fit, which has them for all rows.</summary>
        public int Batch => (int)Math.Min(int.MaxValue, IScorer.UsualBatch * (long)allRows / Math.Max(1, rows.Count));

        public IReadOnlyList<(Metric Metric, double Weight)> Metrics => [.. scores.Metrics.Select(sum => (sum.Metric, sum.Weight))];

        public double[][] Score(IReadOnlyList<double[]> thetas)
        {
            intercepts.Score(thetas);
            _links.AddRange(thetas.Skip(_links.Count).Select(_ => new double[rows.Count]).ToList());
            rows.Multiply([.. thetas.Select(StoredRow.OfLink)], _links);
            return [.. _links.Take(thetas.Count).Select(double[] (links) =>
            {
                Vectors.AddScaled(1, scores.Outcomes.Offsets, links);
                return [scores.Deviance([], links), .. scores.Metrics.Select(sum => sum.Of(links))];
            })];
        }
    }
}
