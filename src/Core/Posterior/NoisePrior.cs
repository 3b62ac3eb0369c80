namespace VgpencrCluster.Core.Sampling;

/// <summary>The inverse-gamma prior on σ², for the standardised response.</summary>
internal readonly record struct NoisePrior(double Shape, double Rate)
{
    /// <summary>σ², given so many normal terms whose squares add up to <paramref name="squares"/>.</summary>
    public double DrawPosterior(double terms, double squares, Variates variates) =>
        (Rate + (squares / 2)) / variates.Gamma(Shape + (Math.Max(1, terms) / 2));
}
