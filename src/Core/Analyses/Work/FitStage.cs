using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Work;

/// <summary>What a method is given to fit: an order's training set on the groups that the scope and the prior leave it.</summary>
/// <param name="Training">With the penalty's factors.</param>
/// <param name="Models">Of the solutions on it.</param>
internal sealed record FitStage(TrainingSet Training, PathModels Models)
{
    /// <inheritdoc cref="PenalisedRegion.WorkingSet"/>
    public int[]? WorkingSet { get; private init; }

    public LearnedBackground? Background { get; private init; }

    /// <summary>The likelihood on all the columns that predict.</summary>
    public IExpansion? Expansion { get; private init; }

    public bool HasOverflowed { get; private init; }

    public bool HasSettled { get; private init; } = true;

    /// <summary>Groups outside the working set stay at 0.</summary>
    public static FitStage Sparse(Dataset dataset, WorkOrder order, Workspace workspace)
    {
        var options = order.Options;
        var screen = order.Problem is null
            ? options.Scope().Choose(options.Family, PriorType.Of(options.Prior), dataset, order.Split, workspace)
            : null;
        var matrix = screen?.Matrix ?? DesignMatrix.Of(dataset, order.Problem?.WorkingSet);
        var training = Train(matrix, order, order.Problem?.Region.Centre, workspace);
        var sources = training.Scaling.SourceGroups;
        var models = new SparseModels(matrix, dataset.Header, training.Scaling);
        var factors = screen is null ? null : Array.ConvertAll(sources, group => screen.PenaltyFactors[group]);
        return new(Weighted(training with { PenaltyFactors = factors }, dataset, models.SourceGroups), models)
        {
            WorkingSet = screen?.Matrix.Groups,
            Expansion = training.Expansion,
            HasOverflowed = screen is { HasOverflowed: true },
        };
    }

    /// <summary>Every group has a part in the background.</summary>
    public static FitStage Hybrid(Dataset dataset, WorkOrder order, BackgroundBuffers buffers)
    {
        var (options, workspace) = (order.Options, buffers.Workspace);
        Background background;
        if (Estimation.Hybrid.Background.UsesKernel(dataset.Storage, dataset.Header.RowCount, dataset.Groups.Columns))
        {
            var store = new ColumnStore(dataset);
            background = new KernelBackground(
                store, RowKernel.OfAllRows(store, options.Standardize, workspace), options.Family, order.Split,
                dataset.Items.Divide(order.Split), options.Standardize, buffers);
        }
        else
        {
            background = new GramBackground(dataset, Train(DesignMatrix.Of(dataset), order, null, workspace), options.Standardize, buffers);
        }

        var posterior = order.Problem is { } problem
            ? HybridPosterior.Restore(background, problem.Background!, problem.WorkingSet!, problem.Region.NoisePrecision)
            : HybridPosterior.Learn(background, options.Cavi, options.BackgroundMultiple);
        var sources = posterior.Reduction.Columns.SourceGroups;
        var models = new HybridModels(background, posterior.Reduction, order.KeepsBackgrounds);
        return new(Weighted(posterior.Training, dataset, sources), models)
        {
            WorkingSet = sources,
            Background = posterior.Learned,
            Expansion = background.Expansion,
            HasOverflowed = posterior.HasOverflowed,
            HasSettled = posterior.HasSettled,
        };
    }

    private static TrainingSet Train(DesignMatrix matrix, WorkOrder order, double[]? centre, Workspace workspace) =>
        order.Blocks?.Train(matrix, order.Options.Family, order.Split, order.Options.Standardize, workspace)
        ?? order.Options.Family.Train(matrix, order.Split, order.Options.Standardize, workspace, centre);

    /// <summary>With the user's weights in the penalty's factors, given its groups' numbers in the design.</summary>
    private static TrainingSet Weighted(TrainingSet training, Dataset dataset, int[] sources) => training with
    {
        PenaltyFactors = dataset.Groups.PenaltyWeights is { } weights
            ? [.. sources.Select((source, group) => (training.PenaltyFactors?[group] ?? 1) * weights[source])]
            : training.PenaltyFactors,
    };
}
