using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Estimation.Screening;

/// <summary>The posterior mean on a working set, as far as screening needs it.</summary>
/// <param name="Residuals">For each row of the dataset. Those of the training rows have a weighted mean of 0.</param>
/// <param name="Noise">n times the noise's variance.</param>
/// <param name="Explained">The sum of squares that a member of the set adds to the fit, on the same scale.</param>
internal sealed record WorkingFit(double[] Residuals, double Noise, Func<int, double> Explained)
{
    /// <summary>The residuals settle long before the shrinkage of the null groups does, so a few cycles are enough.</summary>
    private static readonly CaviOptions Rough = new() { MaxCycles = 10, Tolerance = 1e-3 };

    /// <summary>How many times more information the rows hold than their stored weights claim.</summary>
    public double WeightScale { get; init; } = 1;

    public static WorkingFit Of(Family family, PriorType prior, ColumnSubset subset, Split split, int[] rows, Workspace workspace)
    {
        var layout = subset.Dataset.Groups;
        if (!family.FitsFromMoments)
        {
            return OfLikelihood(family.Expand(subset, split, rows, standardize: true, workspace), prior, subset.Dataset.Header, workspace);
        }

        var (scaling, form) =
            subset.LeastSquares(new SplitItems(rows, [], []), subset.HoldOut([], workspace), standardize: true, workspace);
        var cavi = new Cavi(form, scaling.Groups, prior.Start(scaling.Groups, Tau.Default, form.Weight), workspace);
        cavi.Run(Rough);
        var theta = new double[subset.Dataset.Width];
        scaling.Unscale(cavi.System.Mean, theta);
        return new(
            subset.Residuals(theta), subset.SumOfSquares(theta, 0, layout.Columns + 1),
            member => subset.SumOfSquares(theta, layout.Start(member), layout.Size(member)));
    }

    private static WorkingFit OfLikelihood(Expansion expansion, PriorType prior, DatasetHeader data, Workspace workspace)
    {
        var (groups, likelihood) = (expansion.Scaling.Groups, expansion.Likelihood);
        expansion.MoveTo(new double[groups.Columns]);
        var laplace = new Laplace(expansion, prior.Start(groups, Tau.Default, likelihood.Information), workspace);
        laplace.Run(Rough);
        var residuals = new double[data.RowCount];
        foreach (var (place, row) in expansion.RowNumbers.Index())
        {
            residuals[row] = expansion.Residuals[place] / likelihood.Outcomes.Weights[place];
        }

        double Explained(int member)
        {
            var group = Array.BinarySearch(expansion.Scaling.SourceGroups, member);
            return group < 0 ? 0 : laplace.Form.Square(groups.Start(group), groups.Part<double>(laplace.System.Mean, group));
        }

        return new(residuals, expansion.NoiseSquares, Explained) { WeightScale = likelihood.Outcomes.WeightScale };
    }
}
