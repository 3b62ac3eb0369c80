using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>
/// Finds factors with a level for each few rows. Where a response is an event, such dummies multiply the other coefficients by about
/// m/(m − 1) for sets of m rows, however many sets there are. Means and rates have no such bias.
/// </summary>
internal static class SmallSets
{
    private const int LargestSet = 10;

    /// <summary>A penalised factor of fewer levels is more likely a category in a small study.</summary>
    private const int FewestKeptSets = 10, FewestPenalisedSets = 20;

    public static void Report(IObservations observations, IEnumerable<FactorColumns> factors, Action<Diagnostic> warn)
    {
        var rows = observations.RowCount;
        if (observations.Trials?.Average() > LargestSet / 2)
        {
            // Even a set of two such rows has many trials.
            return;
        }

        foreach (var factor in factors)
        {
            var (levels, isKept) = (factor.Levels.Count, observations.Groups.IsKept(factor.Group));
            if (levels < (isKept ? FewestKeptSets : FewestPenalisedSets) || 2L * levels * LargestSet < rows
                || 2 * factor.Sizes(observations).Where(size => size <= LargestSet).Sum() < rows)
            {
                continue;
            }

            var harm = isKept
                ? "A dummy for each small set inflates the other terms' ratios, for pairs up to their squares, and their p-values are wrong"
                : "A dummy for each small set inflates the other terms' ratios, and shrinking or dropping those ignores the sets";
            warn(new(Code.SmallSets,
                $"{factor.Name} has {levels:N0} levels for {rows:N0} rows. {harm}. Matched sets need the conditional likelihood: "
                + $"make them the strata, and leave the factor out. If the levels are subjects or sites, and were not matched, leave the "
                + $"factor out and keep their rows together with {UserOption.FoldBy}."));
        }
    }

    private static int[] Sizes(this FactorColumns factor, IObservations observations)
    {
        var (sizes, offset) = (new int[factor.Width + 1], factor.Start - observations.Groups.Start(factor.Group));
        foreach (var row in observations.RowsOf(factor.Group, 0, observations.RowCount))
        {
            sizes[row.AsSpan(offset, factor.Width).IndexOf(1) + 1]++;
        }

        return sizes;
    }
}
