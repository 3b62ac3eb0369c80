using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>Finds groups that never vary within a stratum, as one that the sets were matched on does not.</summary>
internal static class MatchedTerms
{
    public static void Report(IObservations data, Func<int, string> nameOf, Action<Diagnostic> warn)
    {
        if (data.Strata is not { } strata)
        {
            return;
        }

        var firstRows = new Dictionary<int, int>();
        (int Row, int First)[] pairs = [.. strata.Index().Where(row => !firstRows.TryAdd(row.Item, row.Index))
            .Select(row => (row.Index, firstRows[row.Item]))];
        bool Differ(int group, int row, int other) =>
            !data.RowsOf(group, row, 1).First().SequenceEqual(data.RowsOf(group, other, 1).First());

        // A group that is constant over all rows has a warning of its own.
        var matched = Enumerable.Range(0, data.Groups.Count)
            .Where(group => data.Compact(group) is null && !pairs.Any(pair => Differ(group, pair.Row, pair.First))
                && firstRows.Values.Any(row => Differ(group, row, 0)))
            .Select(nameOf).ToList();
        if (matched.Count > 0)
        {
            warn(new(Code.ConstantTerm,
                $"Constant within every stratum: {Wording.List(matched)}. The strata absorb such a term, so it is adjusted for, but its "
                + $"own effect cannot be estimated, and a coefficient of 0 says nothing. Leave it out; its interactions can stay."));
        }
    }
}
