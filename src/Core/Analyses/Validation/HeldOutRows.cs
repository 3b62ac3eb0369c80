using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>The rows that get <see cref="HeldOutPredictions"/>, kept until λ is picked.</summary>
internal abstract class HeldOutRows(Dataset dataset, FoldOptions options, int[] rows, Outcomes outcomes)
{
    /// <summary>Enough to put an interval's coverage within about a point, and little beside the blocks themselves.</summary>
    private const int SampledRows = 5000;

    // The key of the sample's random stream. Changing it changes users' intervals.
    private const int SampleStream = 4;

    /// <param name="observations">Where every row of data in blocks is wanted, it must outlive the result.</param>
    /// <param name="dataset">Made from those.</param>
    /// <param name="partitioner">Of the rows.</param>
    /// <param name="options">With cross-validation.</param>
    public static HeldOutRows Of(IObservations observations, Dataset dataset, Partitioner partitioner, AnalysisOptions options)
    {
        var (folds, outcomes) = (options.Validation!, dataset.Header.Outcomes ?? Outcomes.Of(observations));
        int[] rows = [.. Enumerable.Range(0, observations.RowCount)];
        if (dataset.Storage != DatasetStorage.Blocks)
        {
            return new StoredRows(dataset, folds, rows, outcomes);
        }

        var (blockOfRow, columns) = (partitioner.DealIntoBlocks(folds.Folds, folds.Seed).BlockOfRow, dataset.Groups.Columns);
        if (options.PredictsEveryRow)
        {
            return new BlockRows(dataset, folds, rows, outcomes, blockOfRow, observations.Fill);
        }

        rows = Sample(rows, folds.Seed);
        var sample = new double[rows.Length][];
        foreach (var (index, row) in rows.Index())
        {
            observations.Fill(row, 1, sample[index] = new double[columns], columns);
        }

        return OfSample(dataset, folds, rows, outcomes.Take(rows), Array.ConvertAll(rows, row => blockOfRow[row]), sample);
    }

    /// <summary>The rows that stand for a dataset of blocks, in order. It shuffles <paramref name="rows"/>.</summary>
    public static int[] Sample(int[] rows, long seed)
    {
        new SeededRandom(seed, SampleStream).Shuffle(rows.AsSpan());
        return [.. rows.Take(SampledRows).Order()];
    }

    /// <summary>With the outcome, the block and the design's row for each of the sampled rows.</summary>
    public static HeldOutRows OfSample(
        Dataset dataset, FoldOptions folds, int[] rows, Outcomes outcomes, int[] blocks, double[][] design) =>
        new BlockRows(dataset, folds, rows, outcomes, blocks, Copy(design));

    /// <param name="models">One for each fold.</param>
    /// <param name="isInBlocks">Whether the folds were dealt in blocks.</param>
    public HeldOutPredictions Predict(FoldModels[] models, bool isInBlocks)
    {
        var first = new Split(options.Seed, options.Folds, options.InnerFolds, 1, 1, 0)
        {
            InBlocks = isInBlocks && dataset.Storage != DatasetStorage.Blocks,
        };
        int[][] items = [.. Enumerable.Range(1, options.Folds).Select(fold => dataset.Items.Divide(first with { Fold = fold }).Scored)];
        var (folds, links) = (new int[rows.Length], new double[rows.Length]);
        Predict(dataset, items, models, folds, links);
        Vectors.AddScaled(1, outcomes.Offsets, links);
        return new(rows, folds, links, outcomes);
    }

    /// <summary>Writes each row's fold and its link without the offset, given each fold's rows or blocks.</summary>
    protected abstract void Predict(Dataset data, int[][] items, FoldModels[] models, int[] folds, double[] links);

    /// <summary>A method of its own, so that it holds on to the sample and not to the observations.</summary>
    private static Action<int, int, Span<double>, int> Copy(double[][] sample) => (first, count, target, stride) =>
    {
        for (var row = 0; row < count; row++)
        {
            sample[first + row].CopyTo(target[(row * stride)..]);
        }
    };

    private sealed class StoredRows(Dataset dataset, FoldOptions options, int[] rows, Outcomes outcomes)
        : HeldOutRows(dataset, options, rows, outcomes)
    {
        protected override void Predict(Dataset data, int[][] items, FoldModels[] models, int[] folds, double[] links)
        {
            var workspace = new Workspace(CorePool.Alone);
            foreach (var (index, (groups, steps)) in models.Index())
            {
                var products = steps[0].Links ?? Products(DesignMatrix.Of(data, groups), items[index], steps[0], workspace);
                foreach (var (row, product) in items[index].Zip(products))
                {
                    (folds[row], links[row]) = (index + 1, product);
                }
            }
        }

        private static double[] Products(DesignMatrix matrix, int[] rows, FoldModel model, Workspace workspace)
        {
            var products = new double[rows.Length];
            double[] theta = [.. model.Slopes, 0, model.Intercept + Vectors.Dot(model.Slopes, matrix.Dataset.Header.Means)];
            new RowBatches(matrix, rows, workspace.Rows.Take(), workspace).Multiply([theta], [products]);
            return products;
        }
    }

    /// <summary>A dataset of blocks has only moments, so the design's rows come from elsewhere. Its fits have every column.</summary>
    private sealed class BlockRows(
        Dataset dataset, FoldOptions options, int[] rows, Outcomes outcomes, int[] blocks, Action<int, int, Span<double>, int> fill)
        : HeldOutRows(dataset, options, rows, outcomes)
    {
        private const int ChunkRows = 256;

        protected override void Predict(Dataset data, int[][] items, FoldModels[] models, int[] folds, double[] links)
        {
            var foldOfBlock = items.SelectMany((own, fold) => own.Select(block => (block, fold))).ToDictionary();
            var (columns, chunk) = (data.Groups.Columns, new double[ChunkRows * data.Groups.Columns]);
            for (var row = 0; row < links.Length; row++)
            {
                if (row % ChunkRows == 0)
                {
                    fill(row, Math.Min(ChunkRows, links.Length - row), chunk, columns);
                }

                folds[row] = foldOfBlock[blocks[row]] + 1;
                var model = models[folds[row] - 1].Steps[0];
                links[row] = model.Intercept + Vectors.Dot(model.Slopes, chunk.AsSpan(row % ChunkRows * columns, columns));
            }
        }
    }
}
