using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Blocks;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Work;

internal enum UnitKind
{
    /// <summary>CAVI on one training set.</summary>
    Posterior = 0,

    /// <summary>A segment of its λ path, from the posterior's summary.</summary>
    Path = 1,

    /// <summary>Both at once.</summary>
    Fit = 2,

    /// <summary>The final model, solved afresh so that it depends on its λ or level and on nothing else.</summary>
    Model = 3,

    /// <summary>A posterior that cannot travel, with the training set's own grid, its path and any model at a given λ.</summary>
    Full = 4,

    /// <summary>The final model's residuals, dispersion, baseline hazard and separation, on all rows.</summary>
    Check = 5,

    /// <summary>For inference: selecting on one half, and testing on the other.</summary>
    Split = 6,

    /// <summary>For inference: a fit without a penalty on all rows.</summary>
    Refit = 7,

    /// <summary>A pass over one block of rows, for a likelihood's sums.</summary>
    Sums = 8,

    /// <summary>A fit from such sums, to be compared with one that reads rows.</summary>
    Trial = 9,

    /// <summary>For inference: the credible sets, on all rows.</summary>
    Sets = 10,
}

/// <summary>One unit of work. With the dataset, it decides every bit of the result.</summary>
/// <param name="Kind">What to compute.</param>
/// <param name="Split">On which training set.</param>
/// <param name="Options">How.</param>
/// <param name="Problem">The posterior and the penalty, where an earlier unit found them.</param>
/// <param name="Lambdas">Falling values of λ; for a full unit, the model's, if any.</param>
/// <param name="Level">For a model that is chosen by its credible level instead.</param>
internal sealed record WorkOrder(
    UnitKind Kind, Split Split, FitOptions Options, PenalisedRegion? Problem, double[] Lambdas, double? Level = null)
{
    /// <summary>The number of λ values on the whole grid, for a unit that must build it.</summary>
    public int GridSize { get; init; }

    /// <summary>Whether a fold sends back its models, for predictions of its rows once λ is picked.</summary>
    public bool KeepsModels { get; init; }

    /// <summary>Whether each solution on all rows gets its background, which under a kernel takes a pass over the data.</summary>
    public bool KeepsBackgrounds { get; init; }

    /// <summary>For the final model's unit: falling values of λ at which it is to make other models whole.</summary>
    public double[] OtherLambdas { get; init; } = [];

    /// <summary>Whether a fit with a link sends back its mode.</summary>
    public bool KeepsMode { get; init; }

    public BlockPass? Pass { get; init; }

    /// <summary>Where a fit is to work from the sums of blocks, and not from rows.</summary>
    public BlockFit? Blocks { get; init; }

    public CheckOrder? Check { get; init; }

    /// <summary>Which of a comparison's datasets it is for.</summary>
    public int Dataset { get; init; }
}
