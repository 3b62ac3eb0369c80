using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>A selected group, and others that could take its place.</summary>
/// <param name="Group">As the dataset numbers it.</param>
/// <param name="Copies">A few, the closest first.</param>
[DataContract]
internal sealed record NearCopies([property: DataMember(Order = 0)] int Group, [property: DataMember(Order = 1)] int[] Copies)
{
    /// <summary>The share of a fitted effect that a near-copy reproduces. For single columns that is |r| = 0.9.</summary>
    private const double LeastShare = 0.81;

    /// <summary>A copy that is expected to lose this much χ² still wins in one sample of 40.</summary>
    private const double MostLoss = 16;

    /// <summary>Each takes a pass over the data, so only the largest effects are looked at.</summary>
    private const int MostExamined = 20;

    private const int MostCopies = 3;

    /// <summary>Keeps a block with exactly collinear columns invertible.</summary>
    private const double Ridge = 1e-9;

    /// <summary>For a dataset by columns: the selected groups, and those that are most like their effects, in ascending order.</summary>
    public static int[] Shortlist(Dataset dataset, double[] coefficients, Workspace workspace)
    {
        var (groups, store, variances) = (dataset.Groups, new ColumnStore(dataset), dataset.Header.Variances);
        IEnumerable<int> Columns(int group) => Enumerable.Range(groups.Start(group), groups.Size(group));
        var found = new SortedSet<int>(Enumerable.Range(0, groups.Count).Where(group => groups.IsSelected(coefficients, group)));
        int[] largest = [.. found.Where(group => !groups.IsKept(group))
            .OrderByDescending(group => Columns(group).Sum(at => coefficients[at] * coefficients[at] * variances[at])).Take(MostExamined)];
        var scores = largest is [] ? null : new GroupScores(store, [.. Enumerable.Range(0, store.Weights.Length)], workspace.Cancellation);
        foreach (var group in largest)
        {
            double[] theta = [.. Columns(group).Select(column => coefficients[column]), 0, 0];
            var effect = ColumnSubset.Of(store, [group]).Residuals(theta);
            found.UnionWith(scores!.Best(effect, [.. groups.Kept.Append(group).Order()], MostCopies).Select(other => other.Group));
        }

        return [.. found];
    }

    /// <summary>Among a matrix's groups, the largest effect first.</summary>
    public static NearCopies[] Among(DesignMatrix matrix, Residuals fit, double[] coefficients, Workspace workspace)
    {
        var (groups, form) = (fit.Scaling.Groups, fit.Form);
        var beta = fit.Scaling.Standardize(column => coefficients[matrix.SourceColumn(column)]);
        var effects = groups.Droppable.Where(group => groups.IsSelected(beta, group))
            .Select(group => (Group: group, Squares: form.Square(groups.Start(group), groups.Part<double>(beta, group))))
            .Where(effect => effect.Squares > 0).OrderByDescending(effect => effect.Squares).Take(MostExamined).ToList();
        var products = effects.ConvertAll(effect =>
        {
            double[] residual = form.NewResidual(), gradient = new double[beta.Length];
            form.UpdateResidual(residual, groups.Start(effect.Group), groups.Part<double>(beta, effect.Group));
            form.Gradient(residual, 0, gradient);
            Vectors.AddScaled(-1, form.Cross, gradient);
            return gradient;
        });

        var explained = groups.Droppable.Where(_ => effects.Count > 0)
            .ToDictionary(group => group, group => Explained(fit, group, products, workspace));
        var noise = Math.Max(0, fit.Squares) / matrix.Dataset.Header.RowCount;
        int Source(int group) => matrix.SourceGroup(fit.Scaling.SourceGroups[group]);
        return [.. effects.Select((effect, place) => new NearCopies(Source(effect.Group), [.. explained
                .Where(other => other.Key != effect.Group
                    && other.Value[place] >= Math.Max(LeastShare * effect.Squares, effect.Squares - (MostLoss * noise)))
                .OrderByDescending(other => (float)other.Value[place]).Take(MostCopies).Select(other => Source(other.Key))]))
            .Where(effect => effect.Copies.Length > 0)];
    }

    /// <summary>The sum of squares that a group reproduces of each effect, given the effects' products with the columns.</summary>
    private static double[] Explained(Residuals fit, int group, List<double[]> products, Workspace workspace)
    {
        var (start, size) = (fit.Scaling.Groups.Start(group), fit.Scaling.Groups.Size(group));
        var (entries, block, factor) = (fit.Form.Block(start, size), workspace.Square.ResizeSquare(size), workspace.Factor.Take().Value);
        var rows = workspace.Batch.Resize(products.Count, size).Clear();
        for (var row = 0; row < size; row++)
        {
            entries.AsSpan(row * size, size).CopyTo(block.Row(row));
        }

        foreach (var (row, effect) in products.Index())
        {
            effect.AsSpan(start, size).CopyTo(rows.Row(row));
        }

        var explained = new double[products.Count];
        if (factor.TryFactor(block, Array.ConvertAll(fit.Form.Squares[start..(start + size)], squares => Ridge * squares)))
        {
            factor.InverseForms(rows, explained);
        }

        return explained;
    }
}
