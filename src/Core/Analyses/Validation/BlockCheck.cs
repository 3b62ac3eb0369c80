using VgpencrCluster.Core.Analyses.FitChecks;

namespace VgpencrCluster.Core.Analyses.Validation;

/// <summary>How far the first repeat's curve from the sums of blocks lies from that of fits that read the rows.</summary>
/// <param name="Step">The λ, counted from 0, at which the gap is the largest share of the standard error.</param>
/// <param name="Gap">The first curve less the second, there.</param>
/// <param name="StandardError">That of the second, there.</param>
internal sealed record BlockCheck(int Step, double Gap, double StandardError)
{
    /// <summary>A gap of more standard errors than this is not small.</summary>
    public const double LargestShare = 0.1;

    /// <summary>Where all folds have the same error, as the null model's can be, a standard error is only rounding.</summary>
    private const double Rounding = 1e-7;

    /// <summary>
    /// Where the quadratic misses a fold's deviance by a larger χ², one Newton step need not reach that fold's mode. Ordinary data,
    /// rare events included, stays below a tenth of this.
    /// </summary>
    private const double MostStrain = 2;

    /// <summary>The gap in standard errors. It is infinite where a curve is not finite.</summary>
    public double Share => Math.Abs(Gap) / StandardError is var share && double.IsFinite(share) ? share : double.PositiveInfinity;

    public bool IsSmall => Share <= LargestShare;

    /// <summary>
    /// Stratified folds hardly differ near the null model, and there understate the error's uncertainty. So no standard error of
    /// theirs counts as less than that of the lowest error, which the rules go by.
    /// </summary>
    public static BlockCheck Of(Curve approximate, Curve exact, bool isStratified)
    {
        var least = isStratified ? exact.StandardError[exact.Step(SelectionRule.Min)] : 0;
        return exact.Error.Select((error, step) => new BlockCheck(
                step, approximate.Error[step] - error, Math.Max(exact.StandardError[step], Math.Max(least, Rounding * Math.Abs(error)))))
            .MaxBy(check => check.Share)!;
    }

    /// <summary>Both curves can then be off alike, which their gap does not show. Null if no fold is strained.</summary>
    public static Diagnostic? Strained(IEnumerable<double> strains) => strains.Count(strain => strain > MostStrain) is > 0 and var count
        ? new(Code.BlockPartition,
            $"In {Wording.Count(count, "fold")} of the first repeat, a few held-out rows decide a coefficient, as large counts in a rare "
            + $"level do. Fits from blocks of rows follow that poorly, so the held-out error may be further off than their check shows. "
            + $"{UserOption.RowPartition} gives the exact one, and takes far longer.")
        : null;

    public static Diagnostic Missed(MissedFolds missed, FoldOptions folds, Names names) => new(Code.BlockPartition,
        $"A few rows decide a coefficient of the kept {Wording.List(missed.Groups.Select(names.Group))}. In {missed.Count:N0} of the "
        + $"{(long)folds.Repeats * folds.Folds:N0} folds, holding some of them out moves it far, as when the others separate the response. "
        + $"Fits from blocks of rows follow that poorly, so their held-out error may be far off. {UserOption.RowPartition} "
        + $"gives the exact one, and takes far longer. Or take the term out of {UserOption.Keep}, so that it is shrunk.");

    public Diagnostic Refitted() => new(Code.BlocksRefitted,
        $"Every fold was fitted from its rows, which takes longer, because the shortcut through blocks was off by {Share:G2} standard "
        + $"errors at step {Step + 1} of the curve. The usual causes are few events for each column, and rows with far values. The "
        + $"results are those of {UserOption.RowPartition}, which saves the attempt.");
}
