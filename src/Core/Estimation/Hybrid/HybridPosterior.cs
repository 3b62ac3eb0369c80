using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>All that a path needs of the background, beside its training set.</summary>
/// <param name="Variance">v.</param>
/// <param name="Freedom">Its effective number of coefficients, beside the clear groups.</param>
/// <param name="Centre">With a link, as <see cref="LinkState.Centre"/>.</param>
/// <param name="Dampings">For each group of the working set, as <see cref="Reduction.ToTrainingSet"/> takes them.</param>
/// <param name="ClearGroups">Those that stand out by their tests, without the kept ones.</param>
[DataContract]
internal sealed record LearnedBackground(
    [property: DataMember(Order = 0)] double Variance,
    [property: DataMember(Order = 1)] double Freedom,
    [property: DataMember(Order = 2)] double[]? Centre,
    [property: DataMember(Order = 3)] double[] Dampings,
    [property: DataMember(Order = 4)] int[] ClearGroups)
{
    [IgnoreDataMember]
    public bool IsNegligible => Freedom < 1;
}

/// <summary>A training set with its background learned and integrated out, so that the paper's method applies to what is left.</summary>
/// <param name="Background">At its variance.</param>
/// <param name="Reduction">On the working set.</param>
/// <param name="Training">What is left.</param>
/// <param name="Learned">Enough to make the same again.</param>
internal sealed record HybridPosterior(Background Background, Reduction Reduction, TrainingSet Training, LearnedBackground Learned)
{
    public bool HasSettled { get; private init; } = true;

    /// <inheritdoc cref="ClearGroups.HasOverflowed"/>
    public bool HasOverflowed { get; private init; }

    /// <param name="background">Of the training set.</param>
    /// <param name="options">Their tolerance and limit hold for the background's cycles too.</param>
    /// <param name="multiple">Of the variance that the evidence picks.</param>
    public static HybridPosterior Learn(Background background, CaviOptions options, double multiple)
    {
        var search = HybridSearch.Run(background, options, multiple);
        var runnersUp = search.Clear.RunnersUp(search.Slopes, search.NoisePrecision);
        var reduction = background.Reduce([.. search.Clear.Members.Concat(runnersUp.Keys).Order()]);
        var groups = reduction.Columns.SourceGroups;
        var dampings = Array.ConvertAll(groups, group => Damping(runnersUp.GetValueOrDefault(group)));
        var training = reduction.ToTrainingSet(search.NoisePrecision, dampings) with
        {
            PenaltyFactors = Array.ConvertAll(groups, group => runnersUp.ContainsKey(group) ? ForwardScreening.RunnerUpFactor : 1),
        };
        int[] clear = [.. search.Clear.Members.Except(background.Data.Groups.Kept)];
        return new(background, reduction, training, new(background.Variance, search.Freedom, background.Link?.Centre, dampings, clear))
        {
            HasSettled = search.HasSettled,
            HasOverflowed = search.Clear.HasOverflowed,
        };
    }

    /// <param name="background">Of the training set.</param>
    /// <param name="learned">By an earlier unit.</param>
    /// <param name="workingSet">That unit's.</param>
    /// <param name="noisePrecision">That unit's.</param>
    public static HybridPosterior Restore(Background background, LearnedBackground learned, int[] workingSet, double noisePrecision)
    {
        background.Variance = learned.Variance;
        background.ExpandAt(learned.Centre);
        var reduction = background.Reduce(workingSet);
        return new(background, reduction, reduction.ToTrainingSet(noisePrecision, learned.Dampings), learned);
    }

    /// <summary>
    /// The horseshoe does not know that a runner-up is the best of many, and would hardly shrink it. So its effect is cut by the chance
    /// that it is false, which at the margin is about twice the share of false ones.
    /// </summary>
    private static double Damping(double falseShare) => (1 / (1 - (2 * Math.Min(ClearGroups.MostFalseShare, falseShare)))) - 1;
}
