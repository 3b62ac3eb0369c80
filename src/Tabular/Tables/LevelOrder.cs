namespace VgpencrCluster.Tabular.Tables;

/// <summary>The order of a factor's levels, as the row groups or the parts of a table list them. Each may list only some.</summary>
/// <param name="Lists">Each once. There are none where the column is a factor whose levels have no order of their own.</param>
internal sealed record LevelOrder(string[][] Lists)
{
    public static LevelOrder Unordered { get; } = new([]);

    public static LevelOrder Of(IEnumerable<string> levels) => new([[.. levels.Distinct()]]);

    public LevelOrder Then(LevelOrder later) =>
        new([.. Lists, .. later.Lists.Where(list => !Array.Exists(Lists, own => own.AsSpan().SequenceEqual(list)))]);

    /// <summary>An order that agrees with every list, and is alphabetical where they leave it open. Null where they disagree.</summary>
    public List<string>? Merge()
    {
        var steps = Lists.SelectMany(list => list.Zip(list.Skip(1))).Distinct().ToList();
        var (followers, waiting) = (steps.ToLookup(step => step.First, step => step.Second), new Dictionary<string, int>());
        Lists.SelectMany(list => list).ToList().ForEach(level => waiting[level] = 0);
        steps.ForEach(step => waiting[step.Second]++);

        var (merged, free) = (new List<string>(), new SortedSet<string>(Comparer<string>.Create(Compare)));
        free.UnionWith(waiting.Where(level => level.Value == 0).Select(level => level.Key));
        while (free.Min is { } next)
        {
            free.Remove(next);
            merged.Add(next);
            free.UnionWith([.. followers[next].Where(follower => --waiting[follower] == 0)]);
        }

        return merged.Count == waiting.Count ? merged : null;
    }

    public void WarnOfDisagreement(string source, string column, Action<Diagnostic> warn)
    {
        if (Lists.Length > 1 && Merge() is null)
        {
            warn(Lost(source, column, "has its levels in different orders in different parts or row groups"));
        }
    }

    public static Diagnostic Lost(string source, string column, string finding) => new(Code.LayoutAssumed,
        $"{source}: column {Wording.Quote(column)} {finding}, so they are sorted. To choose their order, give levels= in factor().");

    /// <summary>Numbers come first, by their size.</summary>
    private static int Compare(string left, string right)
    {
        static double Size(string level) => NumberSyntax.Plain.TryParse(level, out var number) ? number : double.PositiveInfinity;
        return Size(left).CompareTo(Size(right)) is not 0 and var bySize ? bySize
            : string.CompareOrdinal(left.ToLowerInvariant(), right.ToLowerInvariant()) is not 0 and var byLetters ? byLetters
            : string.CompareOrdinal(right, left);
    }
}
