using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Estimation.Screening;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>
/// The groups that stand out from the background, with the kept ones. An exact test under C costs a solve for each column, so only a
/// shortlist gets one: the groups to which the background gives the most.
/// </summary>
internal sealed class ClearGroups(Background background)
{
    /// <summary>An effect is clear at this significance over all groups, by Bonferroni's bound.</summary>
    private const double Significance = 0.05;

    /// <summary>Beyond this share of false ones, runners-up hardly help to predict, and would only crowd the selection.</summary>
    public const double MostFalseShare = 0.375;

    /// <summary>A design of up to so many columns is tested whole.</summary>
    public const int WholeColumns = 900;

    private const int ShortlistColumns = 256;

    /// <summary>A group that has been dropped so often stays out, so that the search ends.</summary>
    private const int MostDrops = 2;

    /// <summary>The columns that there is room for in runners-up, if there are four rows for each.</summary>
    private const int Room = 200;

    private readonly Dictionary<int, int> _drops = [];

    /// <summary>In ascending order.</summary>
    public int[] Members { get; private set; } = [.. background.Data.Groups.Kept];

    /// <summary>Without the kept ones.</summary>
    public int Count => Members.Count(group => !Groups.IsKept(group));

    /// <summary>Whether clear groups found no room.</summary>
    public bool HasOverflowed { get; private set; }

    private GroupLayout Groups => background.Data.Groups;

    /// <summary>Admits the clear groups, best first, and then drops those that are no longer clear. True if any came or went.</summary>
    /// <param name="slopes">The background's, given the members.</param>
    /// <param name="noisePrecision">With a link, 1 over the dispersion.</param>
    public bool Revise(double[] slopes, double noisePrecision)
    {
        var (tests, sources) = Tests(slopes, noisePrecision);
        var (bar, most) = (NormalScore.PassedBy(Significance, Groups.Count), Math.Min(ForwardScreening.MostColumns, background.Rows / 2));
        List<int> outside = [.. Enumerable.Range(0, sources.Length).Where(group => _drops.GetValueOrDefault(sources[group]) < MostDrops)];
        outside.RemoveAll(tests.Holds);
        while (outside.Count > 0 && outside.Select(group => (group, tests.Score(group))).MaxBy(test => test.Item2) is var (best, score)
            && score > bar)
        {
            outside.Remove(best);
            if (tests.Columns < most + Groups.KeptColumns)
            {
                tests.Toggle(best);
                continue;
            }

            HasOverflowed = true;
            break;
        }

        List<int> inside = [.. Enumerable.Range(0, sources.Length).Where(group => tests.Holds(group) && !Groups.IsKept(sources[group]))];
        while (inside.Count > 0 && inside.Select(group => (group, tests.Score(group))).MinBy(test => test.Item2) is var (worst, score)
            && score <= bar)
        {
            inside.Remove(worst);
            tests.Toggle(worst);
            _drops[sources[worst]] = _drops.GetValueOrDefault(sources[worst]) + 1;
        }

        var before = Members;
        Members = [.. before.Where(Groups.IsKept).Concat(inside.Select(group => sources[group])).Order()];
        return !before.SequenceEqual(Members);
    }

    /// <summary>
    /// The best of the other groups, as far as there is room and at least one, so that a path has a grid. Each has the share of false
    /// ones among those that test as well as it does, by Benjamini and Hochberg's rule.
    /// </summary>
    public Dictionary<int, double> RunnersUp(double[] slopes, double noisePrecision)
    {
        var (tests, sources) = Tests(slopes, noisePrecision);
        var ranked = Enumerable.Range(0, sources.Length).Where(group => !tests.Holds(group))
            .Select(group => (Group: sources[group], Score: tests.Score(group))).OrderByDescending(test => test.Score).ToList();
        var (shares, clear) = (new double[ranked.Count + 1], Count);
        shares[^1] = 1;
        for (var rank = ranked.Count - 1; rank >= 0; rank--)
        {
            shares[rank] = Math.Min(shares[rank + 1], NormalScore.PValue(ranked[rank].Score) * Groups.Count / (clear + rank + 1));
        }

        var (found, room) = (new Dictionary<int, double>(), Math.Min(Room, background.Rows / 4));
        foreach (var (rank, (group, _)) in ranked.Index())
        {
            if (found.Count == 0 || (room > 0 && Groups.Size(group) <= Room && shares[rank] < MostFalseShare))
            {
                (found[group], room) = (shares[rank], room - Groups.Size(group));
            }
        }

        return found;
    }

    /// <summary>
    /// For each group, the squares of its columns' products with C⁻¹r, up to one factor. The background's slopes are those products,
    /// up to their scales.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Scores(double[] slopes)
    {
        var (squares, variances) = (new double[Groups.Count], background.Data.Variances);
        for (var group = 0; group < squares.Length; group++)
        {
            for (var column = Groups.Start(group); column < Groups.Start(group + 1); column++)
            {
                var factor = background.IsStandardized || variances[column] == 0 ? variances[column] : 1 / variances[column];
                squares[group] += slopes[column] * slopes[column] * factor;
            }
        }

        return squares;
    }

    /// <summary>The other groups that are worth an exact test. The variance of a product is taken to be alike for all columns.</summary>
    public IEnumerable<int> Shortlist(double[] slopes)
    {
        if (Groups.Columns <= WholeColumns)
        {
            return Enumerable.Range(0, Groups.Count).Except(Members);
        }

        var squares = Scores(slopes);
        Array.ForEach(Members, member => squares[member] = 0);
        var (mean, columns) = (squares.Sum() / Groups.Columns, 0);
        return Enumerable.Range(0, squares.Length).Where(group => squares[group] > 0 && Groups.Size(group) <= ForwardScreening.MostColumns)
            .OrderByDescending(group => NormalScore.OfChiSquared(squares[group] / mean, Groups.Size(group)))
            .Take(ShortlistColumns).TakeWhile(group => (columns += Groups.Size(group)) - Groups.Size(group) < ShortlistColumns);
    }

    /// <summary>With the members in the model, and each tested group's number in the design.</summary>
    private (Stepwise Tests, int[] Sources) Tests(double[] slopes, double noisePrecision)
    {
        var reduction = background.Reduce([.. Members.Concat(Shortlist(slopes)).Order()]);
        var (tests, sources) = (new Stepwise(reduction.ToTrainingSet(noisePrecision), background.Buffers), reduction.Columns.SourceGroups);
        foreach (var (group, _) in sources.Index().Where(entry => Array.BinarySearch(Members, entry.Item) >= 0))
        {
            tests.Toggle(group);
        }

        return (tests, sources);
    }
}
