using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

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
    /// <param name="options">The folds.</param>
    /// <param name="names">Of the groups and columns.</param>
    public static RuledOutRows? Find(
        IObservations observations, IEnumerable<Predicate<int>> outcomes, Partitioner rows, FoldOptions options, Names names)
    {
        var (groups, isSteered) = (observations.Groups, rows.Kind is FoldKind.Grouped or FoldKind.Given);
        var levels = (
            from kept in Enumerable.Range(0, groups.Count).Where(groups.IsKept)
            from level in observations.LevelsOf(kept)?.Index().GroupBy(row => row.Item, row => row.Index).OrderBy(rows => rows.Key)
                ?? Enumerable.Empty<IGrouping<int, int>>()
            from outcome in outcomes
            let all = level.ToArray()
            let having = Array.FindAll(all, outcome)
            where having.Length > 0 && (having.Length <= MostRows || isSteered)
            select (Group: kept, Level: level.Key, All: all, Having: having)).ToList();
        if (levels.Count == 0)
        {
            return null;
        }

        var repeats = (int)Math.Clamp(DealtRows / ((long)rows.ItemCount * options.Folds), 1, options.Repeats);
        var lost = Enumerable.Range(1, repeats).Select(repeat => rows.OuterFolds(options.Seed, options.Folds, repeat))
            .SelectMany(folds => levels.Where(level => folds[level.Having[0]] is var fold
                && Array.TrueForAll(level.Having, row => folds[row] == fold) && Array.Exists(level.All, row => folds[row] != fold)))
            .ToList();
        var described = lost.GroupBy(level => level.Group, level => level.Level).Select(group =>
            $"{names.Group(group.Key)} ({Wording.List(group.Distinct().Order().Select(level => NameOf(group.Key, level)))})");
        string NameOf(int group, int level) => names.Factors?.FirstOrDefault(factor => factor.Group == group) is { } factor
            ? Wording.Quote(factor.Levels[level])
            : level == 0 ? "where it is 0" : $"where {names.Column(groups.Start(group) + level - 1)} is 1";
        return lost.Count == 0
            ? null
            : new(Wording.List(described), lost.Sum(level => level.Having.Length) / ((double)repeats * rows.ItemCount));
    }

    private static int[] OuterFolds(this Partitioner rows, long seed, int folds, int repeat)
    {
        var foldOfRow = new int[rows.ItemCount];
        foreach (var fold in Enumerable.Range(2, folds - 1))
        {
            var split = new Split(seed, folds, InnerFolds: 0, repeat, fold, InnerFold: 0);
            Array.ForEach(rows.Divide(split).Scored, row => foldOfRow[row] = fold);
        }

        return foldOfRow;
    }
}
