using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>The final model, to be checked against all rows.</summary>
/// <param name="Coefficients">In the data's units.</param>
/// <param name="WorkingSet">Of a screened posterior; null for all groups.</param>
/// <param name="FirstLevels">Those that the prior may have misplaced.</param>
internal sealed record CheckOrder(double[] Coefficients, int[]? WorkingSet, FirstLevel[] FirstLevels)
{
    /// <summary>Under the hybrid prior.</summary>
    public FittedBackground? Background { get; init; }

    /// <summary>Whether to look for a background that the model's prior cannot hold.</summary>
    public bool SeeksBackground { get; init; }

    /// <summary>Other models of a Cox path, which get their baseline hazards and no check.</summary>
    public (SparseVector Slopes, double[]? Background)[] Others { get; init; } = [];

    /// <summary>Whether to look for groups that could take a selected one's place.</summary>
    public bool SeeksCopies { get; init; }

    /// <summary>Where folds were fitted from blocks, and some groups are kept.</summary>
    public BlockFolds? Blocks { get; init; }

    public CheckResult Run(Dataset dataset, Family family, Workspace workspace)
    {
        var result = OfResiduals(dataset, family, workspace) with { MissedFolds = Blocks?.FindMissed(dataset, family, workspace) };
        result = SeeksBackground ? result with { Background = BackgroundCheck.Of(dataset, family, workspace) } : result;
        result = Others is [] ? result : result with { OtherBaselines = LikelihoodChecks.Baselines(dataset, family, this, workspace) };
        return family.FitsFromMoments ? result : LikelihoodChecks.AddTo(result, dataset, family, this, workspace);
    }

    /// <summary>A background on more columns than rows can take up any residual, so least squares has nothing to test there.</summary>
    private CheckResult OfResiduals(Dataset dataset, Family family, Workspace workspace)
    {
        if (Background is not null && dataset.Groups.Columns > dataset.Header.RowCount)
        {
            return new(double.NaN, [], []) { Copies = CopiesAmongAll(dataset, family, workspace) };
        }

        var residuals = Background is null
            ? new ResidualChecks(dataset, WorkingSet, Coefficients, family, workspace)
            : new(dataset, null, [.. Coefficients.Zip(Background.Slopes, (own, background) => own + background)], family, workspace);
        var hasAllGroups = Background is not null || WorkingSet is null;
        return new(residuals.UnexplainedShare, residuals.Leftovers(), Array.ConvertAll(FirstLevels, residuals.ShiftOf))
        {
            SelectedCorrelation = SeeksBackground ? residuals.CorrelationIfCrowded(Coefficients) : 0,
            Copies = SeeksCopies && hasAllGroups ? residuals.CopiesOf(Coefficients) : CopiesAmongAll(dataset, family, workspace),
        };
    }

    /// <summary>A working set leaves out the copies of its members, so they are sought in the whole design.</summary>
    private NearCopies[] CopiesAmongAll(Dataset dataset, Family family, Workspace workspace)
    {
        if (!SeeksCopies || !dataset.Groups.Droppable.Any(group => dataset.Groups.IsSelected(Coefficients, group)))
        {
            return [];
        }

        var groups = dataset.Storage == DatasetStorage.Columns ? NearCopies.Shortlist(dataset, Coefficients, workspace) : null;
        return new ResidualChecks(dataset, groups, Coefficients, family, workspace).CopiesOf(Coefficients);
    }
}

/// <param name="Slopes">What each column has beside its coefficient, in the data's units.</param>
/// <param name="Freedom">Their effective number.</param>
internal sealed record FittedBackground(double[] Slopes, double Freedom);

/// <summary>A factor's first level rises by 1 where the columns from <paramref name="Start"/> on move by <paramref name="Sign"/>.</summary>
internal sealed record FirstLevel(int Start, int Count, int Sign);

/// <summary>What the rows say of the final model. It holds no names, so the coordinator puts it in words.</summary>
/// <param name="UnexplainedShare">The residuals' variance, as a share of the response's. NaN for a response with a link.</param>
/// <param name="Leftovers">The signal that the model has left, the largest first.</param>
/// <param name="Shifts">How far the residuals would move each first level of the order.</param>
[DataContract]
internal sealed record CheckResult(
    [property: DataMember(Order = 0)] double UnexplainedShare,
    [property: DataMember(Order = 1)] Leftover[] Leftovers,
    [property: DataMember(Order = 2)] double[] Shifts)
{
    /// <summary>Pearson's χ² for each degree of freedom, for counts.</summary>
    [DataMember(Order = 3)]
    public double? Dispersion { get; init; }

    [DataMember(Order = 4)]
    public bool IsOverdispersed { get; init; }

    [DataMember(Order = 5)]
    public BaselineHazard? Baseline { get; init; }

    [DataMember(Order = 6)]
    public SeparatingGroup[] Separating { get; init; } = [];

    [DataMember(Order = 7)]
    public BackgroundCheck? Background { get; init; }

    /// <inheritdoc cref="ResidualChecks.CorrelationIfCrowded"/>
    [DataMember(Order = 8)]
    public double SelectedCorrelation { get; init; }

    [DataMember(Order = 9)]
    public HazardDrift[]? Drifting { get; init; }

    /// <summary>For each of the order's <see cref="CheckOrder.Others"/>.</summary>
    [DataMember(Order = 10)]
    public BaselineHazard?[]? OtherBaselines { get; init; }

    /// <summary>Null in an older journal.</summary>
    [DataMember(Order = 12)]
    public NearCopies[]? Copies { get; init; }

    [DataMember(Order = 13)]
    public MissedFolds? MissedFolds { get; init; }
}

/// <param name="Groups">Those that were tested together, as the dataset numbers them.</param>
/// <param name="Share">Of the residuals' sum of squares, what least squares on these columns removes.</param>
/// <param name="Inflation">The squared norm of those coefficients, over that with uncorrelated columns.</param>
[DataContract]
internal sealed record Leftover(
    [property: DataMember(Order = 0)] int[] Groups,
    [property: DataMember(Order = 1)] double Share,
    [property: DataMember(Order = 2)] double Inflation);
