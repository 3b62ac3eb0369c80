using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Partitions;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Validation;

/// <summary>Each row's prediction by the fit that left it out, in the first repeat.</summary>
/// <param name="Folds">For each row, from 1.</param>
/// <param name="Links">With any offset.</param>
/// <param name="Outcomes">What was observed.</param>
internal sealed record HeldOutPredictions(int[] Folds, double[] Links, Outcomes Outcomes)
{
    /// <param name="dataset">Not in blocks.</param>
    /// <param name="outcomes">Of its rows.</param>
    /// <param name="options">The run's.</param>
    /// <param name="models">One for each fold.</param>
    public static HeldOutPredictions Of(Dataset dataset, Outcomes outcomes, FoldOptions options, FoldModels[] models)
    {
        var (folds, links, workspace) = (new int[outcomes.Count], new double[outcomes.Count], new Workspace(CorePool.Alone));
        foreach (var (index, (groups, steps)) in models.Index())
        {
            var rows = dataset.Items.Divide(new Split(options.Seed, options.Folds, options.InnerFolds, 1, index + 1, 0)).Scored;
            var (matrix, model, products) = (DesignMatrix.Of(dataset, groups), steps[0], new double[rows.Length]);
            double[] theta = [.. model.Slopes, 0, model.Intercept + Vectors.Dot(model.Slopes, matrix.Dataset.Header.Means)];
            new RowBatches(matrix, rows, workspace.Rows.Take(), workspace).Multiply([theta], [products]);
            foreach (var (row, product) in rows.Zip(products))
            {
                (folds[row], links[row]) = (index + 1, product);
            }
        }

        Vectors.AddScaled(1, outcomes.Offsets, links);
        return new(folds, links, outcomes);
    }
}
