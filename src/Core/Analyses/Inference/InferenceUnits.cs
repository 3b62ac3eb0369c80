using System.Runtime.Serialization;
using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>One unit of inference: a random halving, or with <see cref="Refit"/> a fit of all rows.</summary>
/// <param name="Split">Its training rows select, and its held-out rows test.</param>
/// <param name="Options">Of the selection.</param>
/// <param name="GridSize">The number of λ values.</param>
/// <param name="Refit">What to fit, where the halves have been tested.</param>
/// <param name="Sets">For the unit that finds credible sets, which does nothing else.</param>
internal sealed record TestOrder(Split Split, FitOptions Options, int GridSize, RefitOrder? Refit = null, SetOrder? Sets = null);

/// <param name="Model">The groups to fit, beside those that predict the reported ones.</param>
/// <param name="Reported">The kept groups, or the significant ones.</param>
/// <param name="Contrasts">Those of the reported groups that get intervals.</param>
/// <param name="Level">For limits by profile likelihood.</param>
internal sealed record RefitOrder(int[] Model, int[] Reported, Contrast[] Contrasts, double Level);

/// <param name="Tests">Of each group that the first half selected, bar the kept ones; or on all rows, of the kept ones.</param>
/// <param name="WasCut">Whether some groups found no room: those that the first half selected, or a kept column's predictors.</param>
/// <param name="Fits">What there is to warn of in each fit that selects.</param>
[DataContract]
internal sealed record TestResult(
    [property: DataMember(Order = 0)] GroupTest[] Tests,
    [property: DataMember(Order = 1)] bool WasCut,
    [property: DataMember(Order = 2)] WorkResult[] Fits)
{
    [DataMember(Order = 3)]
    public RefitResult? Refit { get; init; }

    /// <summary>Of the order as it was sent. A stored refit or set serves only the same order, which another level changes.</summary>
    [DataMember(Order = 4)]
    public byte[]? OrderHash { get; init; }

    [DataMember(Order = 7)]
    public SetResult? Sets { get; init; }
}

/// <param name="Groups">Those that have coefficients in the fit.</param>
/// <param name="Contrasts">In the order's sequence.</param>
/// <param name="Separating">The groups that separate the outcome.</param>
[DataContract]
internal sealed record RefitResult(
    [property: DataMember(Order = 0)] int[] Groups,
    [property: DataMember(Order = 1)] ContrastEstimate[] Contrasts,
    [property: DataMember(Order = 2)] SeparatingGroup[] Separating)
{
    /// <summary>Among the reported groups.</summary>
    [DataMember(Order = 3)]
    public HazardDrift[]? Drifting { get; init; }

    /// <summary>For further contrasts. It is as large as the data, so it stays in the process that made it.</summary>
    [IgnoreDataMember]
    public Estimates? Estimates { get; init; }
}
