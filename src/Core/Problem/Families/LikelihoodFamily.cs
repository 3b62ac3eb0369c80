using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>A family with a link. Its quadratic holds only near one β, so a fit passes over the rows again and again.</summary>
internal abstract class LikelihoodFamily(ResponseFamily kind, ResponseShape shape, FamilyWords words) : Family(kind, shape, words)
{
    /// <summary>The logarithms of exposures that differ by a factor of 500 million.</summary>
    private const double WidestOffsets = 20;

    public override double InverseLink(double link) => Elementary.Exp(link);

    public override void CheckOffsets(double[] offsets, string label, Action<Diagnostic> warn)
    {
        if ((offsets.Min(), offsets.Max()) is var (least, greatest) && greatest - least > WidestOffsets)
        {
            warn(new(Code.WideOffset, $"The offset is added on the scale of logarithms, where its range is vast: {label} runs from "
                + $"{least:G4} to {greatest:G4}. For an exposure, write offset(log(exposure))."));
        }
    }

    public override TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null)
    {
        var (all, items) = (matrix.Dataset.Header.Outcomes!, matrix.Dataset.Items.Divide(split));
        var expansion = Expand(matrix, split, items.Training, standardize, workspace);
        expansion.MoveTo(centre ?? new double[expansion.Scaling.Groups.Columns]);
        var scored = new RowBatches(matrix, items.Scored, workspace.HeldOut.Take(), workspace);
        var scorer = new LikelihoodScorer(expansion, scored, Scores(all, expansion.RowNumbers, items.Scored));
        return new TrainingSet(split, expansion.Scaling, expansion.Expand(), scorer)
        {
            Expansion = expansion,
            LacksHeldOutEvents = items.Scored.Length > 0 && LacksEvents(all.Take(items.Scored)),
        };
    }

    /// <summary>The noise is the family's own, unless the rows show more.</summary>
    public override Residuals ResidualsOf(DesignMatrix matrix, Func<int, double> slope, Workspace workspace)
    {
        var expansion = Expand(matrix, default, matrix.Dataset.Items.Divide(default).Training, standardize: true, workspace);
        expansion.MoveTo(expansion.Scaling.Standardize(slope));
        return new(expansion.Scaling, expansion.Expand(), expansion.Gradient, expansion.NoiseSquares, double.NaN);
    }

    public override double MeanLoss(Outcomes rows, double intercept, double[] products)
    {
        var order = Order(rows, [.. Enumerable.Range(0, rows.Count)]);
        return Likelihood(rows.Take(order)).Deviance([.. order.Select(row => intercept + products[row])]) / rows.Count;
    }

    /// <summary>
    /// Weights that depend on the outcome, as those of sampled controls do, can make hundreds of events count as a few once their mean
    /// is 1. So where the null model's residuals show more information than the weights claim, the weights grow to match.
    /// </summary>
    protected override Likelihood Calibrated(Outcomes ordered)
    {
        var likelihood = Likelihood(ordered);
        return !ordered.HasEqualWeights && likelihood.NullDesignEffect() is > 0 and < 1 and var effect
            ? Likelihood(ordered.WithWeightsScaled(1 / effect))
            : likelihood;
    }
}
