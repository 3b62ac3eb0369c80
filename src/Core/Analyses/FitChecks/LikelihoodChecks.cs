using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>What the rows say of a model with a link: its baseline hazard, and whether it overdisperses, separates or drifts.</summary>
internal static class LikelihoodChecks
{
    /// <summary>Overdispersion is clear beyond this ratio, and beyond so many of Pearson's standard errors.</summary>
    private const double ClearDispersion = 1.5, ClearDeviations = 5;

    /// <summary>An unpenalised fit of more columns takes longer than the job's own.</summary>
    private const int MostRefitted = 1500;

    public static CheckResult AddTo(CheckResult result, Dataset dataset, Family family, CheckOrder model, Workspace workspace)
    {
        var (groups, rows, coefficients) = (dataset.Groups, dataset.Header.RowCount, model.Coefficients);
        bool IsSelected(int group) => groups.IsSelected(coefficients, group);
        var matrix = DesignMatrix.Of(dataset, [.. Enumerable.Range(0, groups.Count).Where(IsSelected)]);
        var expansion = family.Expand(
            matrix, default, [.. Enumerable.Range(0, rows)], standardize: true, workspace, group => IsSelected(matrix.SourceGroup(group)));
        expansion.MoveTo(expansion.Scaling.Standardize(column => coefficients[matrix.SourceColumn(column)]));
        var links = model.Background is { Slopes: var slopes } ? WithBackground(expansion, dataset, slopes, workspace) : expansion.Links;
        var freedom = rows - 1 - expansion.Coefficients.Length - (model.Background?.Freedom ?? 0);
        var dispersion = freedom > 0 ? expansion.Likelihood.Pearson(links) / freedom : null;
        var baseline = expansion.Likelihood.Baseline(links);
        var fit = expansion.Coefficients.Length is > 0 and <= MostRefitted ? new UnpenalisedFit(expansion, workspace) : null;
        return result with
        {
            Dispersion = dispersion,
            IsOverdispersed = dispersion > Math.Max(ClearDispersion, 1 + (ClearDeviations * Math.Sqrt(2 / freedom))),
            Baseline = baseline,
            Separating = fit is null ? [] : Separation.Of(fit, expansion.Residuals, expansion.Rows, matrix),
            Drifting = fit is { Diverging: [] } ? HazardDrift.Of(expansion, family.Ties, matrix, dataset.Items, _ => true) : null,
        };
    }

    /// <summary>Those of the order's other models, on one matrix of all the groups that they select.</summary>
    public static BaselineHazard?[] Baselines(Dataset dataset, Family family, CheckOrder order, Workspace workspace)
    {
        var selected = order.Others.SelectMany(model => dataset.Groups.Selected(model.Slopes.Places)).ToHashSet();
        var matrix = DesignMatrix.Of(dataset, [.. selected.Order()]);
        var expansion = family.Expand(
            matrix, default, [.. Enumerable.Range(0, dataset.Header.RowCount)], standardize: true, workspace,
            group => selected.Contains(matrix.SourceGroup(group)));
        return Array.ConvertAll(order.Others, model =>
        {
            expansion.MoveTo(expansion.Scaling.Standardize(column => model.Slopes[matrix.SourceColumn(column)]));
            return expansion.Likelihood.Baseline(
                model.Background is { } slopes ? WithBackground(expansion, dataset, slopes, workspace) : expansion.Links);
        });
    }

    private static double[] WithBackground(Expansion expansion, Dataset dataset, double[] slopes, Workspace workspace)
    {
        double[] theta = [.. slopes, 0, 0], products = new double[dataset.Header.RowCount];
        var matrix = DesignMatrix.Of(dataset);
        if (matrix is ColumnSubset columns)
        {
            products = columns.Residuals(theta);
        }
        else
        {
            new RowBatches(matrix, dataset.Items.Divide(default).Training, workspace.HeldOut.Take(), workspace)
                .Multiply([theta], [products]);
        }

        double[] links = [.. expansion.RowNumbers.Zip(expansion.Links, (row, link) => link + products[row])];
        expansion.Likelihood.FitIntercept(links);
        return links;
    }
}
