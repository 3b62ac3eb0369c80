using System.Runtime.Serialization;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Estimation.Methods;

/// <summary>What û² stands for in the penalty's weights.</summary>
internal enum UHat
{
    /// <summary>E‖β_g‖² under the posterior.</summary>
    Moment,

    /// <summary>‖μ_g‖², as Bondell and Reich take it.</summary>
    Mean,
}

/// <summary>What decides a fit, besides its training set.</summary>
internal sealed record FitOptions
{
    public Method Method { get; init; } = Method.Vgpencr;

    public Family Family { get; init; } = Family.Gaussian;

    public PriorKind Prior { get; init; }

    public PosteriorKind Posterior { get; init; }

    /// <summary>Under the hybrid prior, what multiplies the background's variance once the evidence has picked it.</summary>
    public double BackgroundMultiple { get; init; } = 1;

    public bool Standardize { get; init; } = true;

    public CaviOptions Cavi { get; init; } = new();

    public UHat UHat { get; init; } = UHat.Moment;

    /// <summary>The largest KKT violation in a fold's fit. This keeps the CV curve right to about six digits.</summary>
    public double PathTolerance { get; init; } = 1e-6;

    /// <summary>A sampler's sweeps, of which the first half is burn-in.</summary>
    public int Sweeps { get; init; } = 10_000;

    /// <summary>With the split, decides a sampler's draws.</summary>
    public long Seed { get; init; } = 1;

    public PosteriorScope Scope() => PosteriorScope.Of(Posterior);

    [IgnoreDataMember]
    public bool HasBackground => PriorType.Of(Prior).HasBackground;

    /// <summary>Whether the response and the prior are those of the paper.</summary>
    [IgnoreDataMember]
    public bool IsAsInPaper => Family == Family.Gaussian && Prior == PriorKind.Horseshoe;
}
