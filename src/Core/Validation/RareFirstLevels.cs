using VgpencrCluster.Core.DataChecks;
using VgpencrCluster.Core.Matrices;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Core.Validation;

/// <summary>
/// Finds factors whose coefficients are against a first level that the prior has placed, and not its own rows. The prior draws a
/// rare level to the middle of the others, which moves every contrast with it alike, and not towards 0.
/// </summary>
internal static class RareFirstLevels
{
    /// <summary>A level is rare beside one with this many times its rows.</summary>
    private const double RareMultiple = 4;

    /// <summary>In units of the noise: the least shift that matters, and the least contrast that reads as an effect.</summary>
    private const double LeastShift = 0.2, LeastContrast = 0.1;

    /// <summary>A shift misleads from this share of a contrast.</summary>
    private const double MisleadingShare = 1.0 / 3;

    /// <param name="data">The dataset's moments.</param>
    /// <param name="model">The model that is reported.</param>
    /// <param name="unit">The residuals' standard deviation, or 1 for the logarithm of a ratio.</param>
    /// <param name="factors">Those that no other warning has named.</param>
    /// <param name="shiftOfFirst">How far the residuals would move a factor's first level.</param>
    public static IEnumerable<Diagnostic> Warnings(
        DatasetHeader data, Solution model, double unit, IEnumerable<FactorColumns> factors, Func<FactorColumns, double> shiftOfFirst)
    {
        string? Describe(FactorColumns factor)
        {
            var shares = factor.PerLevel(data.Means, 1 - data.Means.Skip(factor.Start).Take(factor.Width).Sum());
            var (effects, commonest) = (factor.PerLevel(model.Coefficients, 0), Array.IndexOf(shares, shares.Max()));
            var contrasts = effects.Where((_, level) => shares[level] >= shares[0]).Select(effect => Math.Abs(effect - effects[0]))
                .Where(contrast => contrast >= LeastContrast * unit).ToList();
            return contrasts.Count > 0 && RareMultiple * shares[0] <= shares[commonest]
                && Math.Abs(shiftOfFirst(factor)) > Math.Max(LeastShift * unit, MisleadingShare * contrasts.Min())
                ? $"{factor.Name} ({Wording.Quote(factor.Levels[0])} has {100 * shares[0]:G2}% of the rows, "
                    + $"and {Wording.Quote(factor.Levels[commonest])} the most)"
                : null;
        }

        // Two levels have one contrast, whichever is first, and nothing shrinks a kept factor.
        var found = factors.Where(factor => factor.Levels.Count > 2 && !data.Groups.IsKept(factor.Group)).Select(Describe).OfType<string>();
        if (found.Distinct().ToList() is [_, ..] rare)
        {
            yield return new(Code.RareFirstLevel,
                $"The first level is too rare to compare the others with, in {Wording.List(rare)}. The prior draws it towards the other "
                + "levels, so their coefficients against it can have the wrong size or even the wrong direction. Make a common level the "
                + "first, which gets no dummy: in a formula, write relevel(factor(x), ref=\"level\").");
        }
    }
}
