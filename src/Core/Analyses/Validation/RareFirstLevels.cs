using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.FitChecks;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.Validation;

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

    /// <summary>The selected factors with a rare first level. Two levels have one contrast, and nothing shrinks a kept factor.</summary>
    public static List<FactorColumns> Suspects(DatasetHeader data, Solution? model, Names names) =>
    [
        .. from factor in model is null ? [] : names.Factors ?? []
           where factor.Levels.Count > 2 && !data.Groups.IsKept(factor.Group) && data.Groups.IsSelected(model!.Coefficients, factor.Group)
           let shares = Shares(data, factor)
           where RareMultiple * shares[0] <= shares.Max()
           select factor,
    ];

    /// <summary>Without a dummy, the first level moves as all others move back.</summary>
    public static FirstLevel FirstOf(FactorColumns factor) =>
        factor.HasFirst ? new(factor.Start, 1, 1) : new(factor.Start, factor.Width, -1);

    /// <param name="analysis">With the model that is reported.</param>
    /// <param name="unit">The residuals' standard deviation, or 1 for the logarithm of a ratio.</param>
    /// <param name="suspects">Each with how far the residuals would move its first level.</param>
    public static Diagnostic? Warning(Analysis analysis, double unit, IEnumerable<(FactorColumns Factor, double Shift)> suspects)
    {
        string? Describe(FactorColumns factor, double shift)
        {
            var (shares, effects) = (Shares(analysis.Data, factor), factor.PerLevel(analysis.Model!.Totals, 0));
            var contrasts = effects.Where((_, level) => shares[level] >= shares[0]).Select(effect => Math.Abs(effect - effects[0]))
                .Where(contrast => contrast >= LeastContrast * unit).ToList();
            return contrasts.Count > 0 && Math.Abs(shift) > Math.Max(LeastShift * unit, MisleadingShare * contrasts.Min())
                ? $"{factor.Name} ({Wording.Quote(factor.Levels[0])} has {100 * shares[0]:G2}% of the rows, "
                    + $"and {Wording.Quote(factor.Levels[Array.IndexOf(shares, shares.Max())])} the most)"
                : null;
        }

        return suspects.Select(suspect => Describe(suspect.Factor, suspect.Shift)).OfType<string>().Distinct().ToList() is [_, ..] rare
            ? new(Code.RareFirstLevel,
                $"The first level is too rare to compare the others with, in {Wording.List(rare)}. The prior draws it towards the other "
                + "levels, so their coefficients against it can have the wrong size or even the wrong direction. Make a common level the "
                + "first, which gets no dummy: in a formula, write relevel(factor(x), ref=\"level\").")
            : null;
    }

    private static double[] Shares(DatasetHeader data, FactorColumns factor) =>
        factor.PerLevel(data.Means, 1 - data.Means.Skip(factor.Start).Take(factor.Width).Sum());
}
