using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Says why some coefficients have no usable interval.</summary>
internal static class IntervalWarnings
{
    public static IEnumerable<Diagnostic> Of(IReadOnlyList<(string Column, Interval Interval)> columns, Findings findings)
    {
        List<string> Those(Func<Interval, bool> holds) => [.. columns.Where(entry => holds(entry.Interval)).Select(entry => entry.Column)];

        if (Those(interval => double.IsNaN(interval.Estimate)) is [_, ..] open)
        {
            yield return new(Code.NotEstimable,
                $"No interval for {Wording.List(open)}: constant, or collinear with other columns of the model, so the data cannot tell "
                + $"the coefficient. Remove the terms that repeat others.");
        }

        if (findings.Data.Items.Kind == FoldKind.Grouped
            && Those(interval => double.IsInfinity(interval.Lower) && double.IsInfinity(interval.Upper)) is [_, ..] unbounded)
        {
            yield return new(Code.FewExposed,
                $"The estimate of {Wording.List(unbounded)} rests on one cluster of {UserOption.FoldBy}, so it cannot be told from what "
                + $"else is peculiar to that cluster. Its interval has no limits, and it counts as no evidence. A term that only serves "
                + $"to adjust the others can stay.");
        }
    }
}
