namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>Finds start-stop rows that continue each other, beyond what rounded times would give by chance.</summary>
internal static class SubjectRows
{
    private const int FewestContinued = 5;

    /// <summary>Where so many of the later starts are some row's stop, hardly anybody enters late.</summary>
    private const double NearlyAll = 0.99;

    /// <summary>What is seen must exceed what chance gives by this factor, or by as many standard deviations.</summary>
    private const double BeyondChance = 4;

    public static void Report(IUserData data, string source, Action<Diagnostic> warn)
    {
        if (data.Starts is not { } starts)
        {
            return;
        }

        var (stops, origin) = (data.Response, starts.Min());
        int[] late = [.. Enumerable.Range(0, starts.Length).Where(row => starts[row] > origin && starts[row] < stops[row])];
        var ending = stops.Where((stop, row) => stop > starts[row]).CountBy(stop => stop).ToDictionary();

        // In the file's order, a subject's rows mostly follow each other.
        var following = Array.FindAll(late, row => row > 0 && stops[row - 1] == starts[row] && starts[row - 1] < starts[row]);
        var expected = late.Sum(row => (double)ending.GetValueOrDefault(starts[row])) / stops.Length;
        var isInOrder = following.Length >= FewestContinued + expected + (BeyondChance * Math.Sqrt(expected))
            && following.Length - expected > (late.Length - expected) / 20;

        // In any order, a start meets a stop no more often by chance than two stops meet.
        var met = late.CountBy(row => starts[row]).Sum(start => Math.Min(start.Value, ending.GetValueOrDefault(start.Key)));
        var tiedShare = (ending.Values.Where(count => count > 1).Sum() + 1.0) / stops.Length;
        if (!isInOrder && (met < FewestContinued + Math.Min(NearlyAll * late.Length, BeyondChance * tiedShare * late.Length)
            && (met < 2 * FewestContinued || met < NearlyAll * late.Length)))
        {
            return;
        }

        var example = isInOrder ? following[0] : late.First(row => ending.ContainsKey(starts[row]));
        var before = isInOrder ? example - 1 : Array.IndexOf(stops, starts[example]);
        warn(new(Code.SubjectRows,
            $"In {source}, {(isInOrder ? following.Length : met):N0} rows start where another stops, as {data.NameRow(example)} does "
            + $"after {data.NameRow(before)}, so subjects seem to have several rows. Folds then split subjects, and held-out scores can "
            + $"flatter. With repeated events or weights, intervals are wrong too. Name the subject with {UserOption.FoldBy}."));
    }
}
