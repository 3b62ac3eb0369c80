using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>
/// Finds the levels of kept factors whose events all fall in one fold. Nothing shrinks a kept coefficient, so the fit without that
/// fold rules the events out, and pays a loss that the fit on all rows would never pay on new ones.
/// </summary>
internal static class ThinLevels
{
    /// <summary>More rows than this all but never share a fold, unless a column steers the folds.</summary>
    private const int MostRows = 10;

    /// <summary>Bounds the repeats that are looked at, by the rows that dealing them takes.</summary>
    private const long DealtRows = 2_000_000;

    /// <param name="observations">The rows.</param>
    /// <param name="outcomes">For each outcome that a fit can rule out, the rows that have it.</param>
    /// <param name="rows">Deals the rows.</param>
    /// <param name="options">Settled, with folds.</param>
    /// <param name="names">Of the groups and columns.</param>
    /// <param name="warn">Is told where the sums of blocks would miss that loss.</param>
    public static RuledOutRows? Find(
        IObservations observations, IEnumerable<Predicate<int>> outcomes, Partitioner rows, AnalysisOptions options, Names names,
        Action<Diagnostic> warn)
    {
        var (groups, isSteered, folds) = (observations.Groups, rows.KeepsTogether || rows.Kind == FoldKind.Given, options.Validation!);
        var levels = (
            from kept in Enumerable.Range(0, groups.Count).Where(groups.IsKept)
            from level in observations.LevelsOf(kept)?.Index().GroupBy(row => row.Item, row => row.Index).OrderBy(rows => rows.Key)
                ?? Enumerable.Empty<IGrouping<int, int>>()
            from outcome in outcomes
            let all = level.ToArray()
            let having = Array.FindAll(all, outcome)
            where having.Length > 0 && (having.Length <= MostRows || isSteered)
            select new Level(kept, level.Key, all, having)).ToList();
        if (levels.Count == 0)
        {
            return null;
        }

        if (options.SumsLikelihood && LostInBlocks(levels, rows, options) is [_, ..] missed)
        {
            warn(new(Code.BlockPartition,
                $"In {missed.DistinctBy(each => (each.Repeat, each.Fold)).Count():N0} of the {(long)folds.Repeats * folds.Folds:N0} folds, "
                + $"the held-out rows are the only ones with the event, or without it, in the kept "
                + $"{Describe(missed.Select(each => each.Level), groups, names)}. An exact fit would rule those rows out and pay dearly. "
                + $"Fits from blocks of rows miss most of that loss, so their held-out error is lower. {UserOption.RowPartition} gives "
                + $"the exact one, and takes far longer. Or take the term out of {UserOption.Keep}, so that its levels are shrunk."));
        }

        var repeats = (int)Math.Clamp(DealtRows / ((long)rows.ItemCount * folds.Folds), 1, folds.Repeats);
        var lost = Lost(levels, Enumerable.Range(1, repeats), rows.ItemCount, folds, rows.Divide).ConvertAll(each => each.Level);
        return lost.Count == 0
            ? null
            : new(Describe(lost, groups, names), lost.Sum(level => level.Having.Length) / ((double)repeats * rows.ItemCount));
    }

    /// <summary>Blocks are few, so every repeat is looked at, but for one that is fitted from its rows in any case.</summary>
    private static List<(int Repeat, int Fold, Level Level)> LostInBlocks(List<Level> levels, Partitioner rows, AnalysisOptions options)
    {
        var folds = options.Validation!;
        var (blockOfRow, blocks) = rows.DealIntoBlocks(folds.Folds, folds.Seed);
        int[] BlocksOf(int[] items) => [.. items.Select(row => blockOfRow[row]).Distinct()];
        return Lost(
            levels.ConvertAll(level => level with { All = BlocksOf(level.All), Having = BlocksOf(level.Having) }),
            Enumerable.Range(1, folds.Repeats).Skip(options.Fit.Family.HasBaselineHazard ? 1 : 0), blocks.ItemCount, folds,
            rows.DivideBlocks);
    }

    private static List<(int Repeat, int Fold, Level Level)> Lost(
        List<Level> levels, IEnumerable<int> repeats, int items, FoldOptions options, Func<Split, SplitItems> divide) =>
    [
        .. from repeat in repeats
           let folds = OuterFolds(items, options, repeat, divide)
           from level in levels
           let fold = folds[level.Having[0]]
           where Array.TrueForAll(level.Having, item => folds[item] == fold) && Array.Exists(level.All, item => folds[item] != fold)
           select (repeat, fold, level),
    ];

    private static int[] OuterFolds(int items, FoldOptions options, int repeat, Func<Split, SplitItems> divide)
    {
        var foldOfItem = new int[items];
        foreach (var fold in Enumerable.Range(2, options.Folds - 1))
        {
            var split = new Split(options.Seed, options.Folds, InnerFolds: 0, repeat, fold, InnerFold: 0);
            Array.ForEach(divide(split).Scored, item => foldOfItem[item] = fold);
        }

        return foldOfItem;
    }

    private static string Describe(IEnumerable<Level> levels, GroupLayout groups, Names names)
    {
        string NameOf(int group, int level) => names.Factors?.FirstOrDefault(factor => factor.Group == group) is { } factor
            ? Wording.Quote(factor.Levels[level])
            : level == 0 ? "where it is 0" : $"where {names.Column(groups.Start(group) + level - 1)} is 1";
        return Wording.List(levels.GroupBy(level => level.Group, level => level.Number).Select(group =>
            $"{names.Group(group.Key)} ({Wording.List(group.Distinct().Order().Select(level => NameOf(group.Key, level)))})"));
    }

    /// <summary>A level of a kept group, with its rows or blocks, and those of them that have an outcome.</summary>
    private sealed record Level(int Group, int Number, int[] All, int[] Having);
}
