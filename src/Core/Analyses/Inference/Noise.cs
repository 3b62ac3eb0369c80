using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>One estimate of the variance of some whitened contrasts.</summary>
/// <param name="Mean">Over the contrasts. It is 1 for independent rows of equal weight with a dispersion of 1.</param>
/// <param name="Rank">The number of contrasts, or less where their variances differ.</param>
/// <param name="Freedom">Of the estimate; infinite where the variance is known.</param>
[DataContract]
internal readonly record struct Variance(
    [property: DataMember(Order = 0)] double Mean,
    [property: DataMember(Order = 1)] double Rank,
    [property: DataMember(Order = 2)] double Freedom)
{
    /// <summary>That of an effect that cannot be told from the noise of the one cluster that has it.</summary>
    public static Variance Unbounded { get; } = new(double.PositiveInfinity, 1, 1);

    /// <summary>For the rise in the deviance without so many contrasts.</summary>
    public FRatio Judge(double ratio, int contrasts) => new(ratio / contrasts / Mean, Rank, Freedom);
}

/// <summary>
/// A fit's noise, judged twice: by a model of it, which is right where its assumptions hold, and by a sandwich, which is right where
/// the clusters are many. A test must pass both, and an interval is the wider of the two.
/// </summary>
/// <param name="Dispersion">What multiplies A⁻¹ under the family's own assumptions.</param>
/// <param name="ResidualFreedom">Of that; infinite where it is known.</param>
/// <param name="Robust">Null where the family's assumptions cannot fail.</param>
internal sealed record Noise(double Dispersion, double ResidualFreedom, (WorkingCovariance Working, Sandwich Sandwich)? Robust)
{
    /// <summary>Where more of a variance than this leaves no residual, the sandwich says nothing of it.</summary>
    private const double MostHidden = 0.5;

    /// <summary>With fewer degrees of freedom, a small sandwich may be luck, and does not overrule the model.</summary>
    private const double TrustedFreedom = 10;

    /// <summary>
    /// Where sampling depends on the outcome, so few exposed rows may by luck include none of large weight. Then neither the model nor
    /// the sandwich sees most of the variance.
    /// </summary>
    private const double FewSampled = 15;

    /// <summary>The normal's 90% quantile.</summary>
    private const double UpperTenth = 1.2816;

    /// <param name="whitened">Contrasts with unit variance and no covariance under A⁻¹, a row for each.</param>
    /// <param name="start">The place of the first coefficient that they weigh.</param>
    /// <param name="diverges">Whether they separate the outcome, and so leave no residuals.</param>
    public (Variance Model, Variance Sandwich) Of(DenseMatrix whitened, int start, bool diverges)
    {
        var model = new Variance(Dispersion, whitened.Rows, ResidualFreedom);
        if (Robust is not var (working, sandwich) || whitened.Rows == 0)
        {
            return (model, model);
        }

        var support = working.Of(whitened, start);
        model = model with
        {
            Mean = Dispersion * support.DesignEffect,
            Freedom = working.HasClusters ? Math.Min(ResidualFreedom, sandwich.Clusters - 1) : ResidualFreedom,
        };
        if (working.FollowsOutcome && support.EffectiveClusters is < FewSampled and var sampled)
        {
            model = new(
                Math.Max(model.Mean, Dispersion * working.DesignEffect), model.Rank,
                Math.Min(model.Freedom, Math.Max(1, (sampled - 1) / 2)));
        }

        if (support.HiddenShare > MostHidden)
        {
            return working.HasClusters ? (Variance.Unbounded, Variance.Unbounded) : (model, model);
        }

        var seen = sandwich.Of(whitened, start, support.Variances);
        seen = seen with { Mean = seen.Mean / (1 - support.HiddenShare) };
        return diverges ? (model, seen with { Mean = Math.Max(seen.Mean, working.HasClusters ? model.Mean : 0) })
            : (model with { Mean = Math.Min(model.Mean, UpperLimit(seen)) }, seen);
    }

    /// <summary>A sandwich's lower 90% confidence limit.</summary>
    public static double LowerLimit(Variance sandwich) => Limit(sandwich, UpperTenth);

    /// <summary>A sandwich's upper 90% confidence limit. A model that gives more is wrong.</summary>
    private static double UpperLimit(Variance sandwich) =>
        sandwich.Freedom < TrustedFreedom ? double.PositiveInfinity : Limit(sandwich, -UpperTenth);

    /// <summary>By Wilson and Hilferty's approximation.</summary>
    private static double Limit(Variance sandwich, double quantile)
    {
        var spread = 2 / (9 * sandwich.Freedom);
        var root = 1 - spread + (quantile * Math.Sqrt(spread));
        return sandwich.Mean / (root * root * root);
    }
}
