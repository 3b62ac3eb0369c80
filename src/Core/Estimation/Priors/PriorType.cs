using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Priors;

/// <summary>All in which the priors differ, outside their own cycles.</summary>
/// <param name="Start">Makes one for a training set's groups, with τ and the information.</param>
/// <param name="HasTau">Whether users may set its global scale.</param>
/// <param name="TreatsLevelsAlike">Whether factors are coded so that no level is special.</param>
internal sealed record PriorType(Func<GroupLayout, Tau, double, IGroupPrior> Start, bool HasTau, bool TreatsLevelsAlike)
{
    private static readonly PriorType Horseshoe =
        new((groups, tau, n) => new Horseshoe(groups, tau, n), HasTau: true, TreatsLevelsAlike: false);

    private static readonly PriorType Adaptive =
        new((groups, _, n) => new AdaptivePrior(groups, n), HasTau: false, TreatsLevelsAlike: true) { ScreenedBy = Horseshoe };

    private static readonly PriorType Hybrid = Horseshoe with { HasTau = false, TreatsLevelsAlike = true, HasBackground = true };

    /// <summary>Whether every column also has a small normal effect, so that the prior is only of what stands out from those.</summary>
    public bool HasBackground { get; private init; }

    /// <summary>The prior of the rough fits that find a working set, where that is another.</summary>
    public PriorType? ScreenedBy { get; private init; }

    public static PriorType Of(PriorKind kind) => kind switch
    {
        PriorKind.Horseshoe => Horseshoe,
        PriorKind.Adaptive => Adaptive,
        PriorKind.Hybrid => Hybrid,
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such prior."),
    };
}
