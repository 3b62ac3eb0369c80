namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>Makes one family-wise p-value for each group from its tests in many splits.</summary>
internal static class SplitPValues
{
    /// <summary>The least quantile of a group's p-values that counts.</summary>
    private const double LeastQuantile = 0.05;

    /// <summary>
    /// A split's p-values are multiplied by the number of groups that it tests. As in Holm's method, the surest group is then set
    /// aside, and no longer counts against the others.
    /// </summary>
    /// <param name="splits">For each, the p-value of each group that it tested.</param>
    /// <param name="groups">The number of groups. One that no split tested gets 1.</param>
    public static double[] Combine(IReadOnlyList<(int Group, double P)[]> splits, int groups)
    {
        double[] pValues = [.. Enumerable.Repeat(1.0, groups)];
        int[] counts = [.. splits.Select(tests => tests.Length)];
        var open = splits.SelectMany((tests, split) => tests.Select(test => (test.Group, test.P, Split: split)))
            .GroupBy(test => test.Group).OrderBy(tests => tests.Key).ToList();
        for (double last = 0; open.Count > 0 && last < 1;)
        {
            var (place, p) = open.Select(tests => OverSplits(tests.Select(test => test.P * counts[test.Split]), splits.Count))
                .Index().MinBy(entry => entry.Item);
            pValues[open[place].Key] = last = Math.Max(last, p);
            open[place].ToList().ForEach(test => counts[test.Split]--);
            open.RemoveAt(place);
        }

        return pValues;
    }

    /// <summary>The least γ-quantile over γ, paying for the search. A split that does not test the group gives it 1.</summary>
    private static double OverSplits(IEnumerable<double> adjusted, int splits) => adjusted.Order()
        .Select((p, index) => index + 1 < (LeastQuantile * splits) - 1e-9 ? 1 : (1 - Math.Log(LeastQuantile)) * p * splits / (index + 1))
        .Append(1).Min();
}
