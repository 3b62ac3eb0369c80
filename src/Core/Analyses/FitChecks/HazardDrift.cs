using System.Runtime.Serialization;
using MathNet.Numerics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.FitChecks;

/// <summary>
/// A clear breach of proportional hazards, by Grambsch and Therneau's score test: does a column's coefficient move with the share of
/// the events that have passed? Other columns are held as they are, which only makes the test more cautious.
/// </summary>
/// <param name="Group">As the dataset numbers it.</param>
/// <param name="P">Of its worst column, times the number of columns that were tested.</param>
[DataContract]
internal sealed record HazardDrift([property: DataMember(Order = 0)] int Group, [property: DataMember(Order = 1)] double P)
{
    private const double Significance = 0.005;

    /// <summary>
    /// Many rows make any drift significant. So the log hazard ratio must also move by this much over the follow-up: between a
    /// dummy's two values, or over two standard deviations of another column.
    /// </summary>
    private const double LeastChange = 0.4;

    /// <summary>Those of kept groups come first, and then those with the largest coefficients.</summary>
    private const int MostColumns = 40;

    /// <summary>The columns that are read in one pass hold at most so many values.</summary>
    private const int ValuesPerPass = 1 << 22;

    /// <param name="expansion">At its fit without a penalty.</param>
    /// <param name="ties">Null for a response without times, which has nothing to check.</param>
    /// <param name="matrix">That of the expansion.</param>
    /// <param name="items">May say which rows are one subject's.</param>
    /// <param name="isOfInterest">Picks the dataset's groups to test.</param>
    public static HazardDrift[] Of(Expansion expansion, Ties? ties, DesignMatrix matrix, Partitioner items, Predicate<int> isOfInterest)
    {
        var (scaling, layout) = (expansion.Scaling, expansion.Scaling.Groups);
        var tested = (
            from place in Enumerable.Range(0, ties is null ? 0 : layout.Count)
            let source = matrix.SourceGroup(scaling.SourceGroups[place])
            where isOfInterest(source)
            from column in Enumerable.Range(layout.Start(place), layout.Size(place))
            orderby layout.IsKept(place) descending, Math.Abs(expansion.Coefficients[column]) descending
            select (Group: source, Column: column)).Take(MostColumns).ToList();
        if (tested.Count == 0)
        {
            return [];
        }

        var hazards = new Hazards(new(expansion.Likelihood.Outcomes, ties!.Value)).At(expansion.Links);
        var subjects = items.Kind == FoldKind.Grouped ? Array.ConvertAll(expansion.RowNumbers, row => items.Labels[row]) : null;
        var (passed, found) = (PassedShares(hazards.Sets), new List<HazardDrift>());
        foreach (var some in tested.Chunk(Math.Max(1, ValuesPerPass / expansion.RowCount)))
        {
            foreach (var ((group, _), values) in some.Zip(Read(expansion, [.. some.Select(each => each.Column)])))
            {
                found.AddRange(Test(hazards, passed, values, subjects, Significance / tested.Count) is { } p
                    ? [new(group, p * tested.Count)]
                    : []);
            }
        }

        return [.. found.OrderBy(drift => drift.P).DistinctBy(drift => drift.Group)];
    }

    public static IEnumerable<Diagnostic> Warnings(IEnumerable<HazardDrift> drifts, Func<int, string> nameOf)
    {
        static string Of(double p) => p < 1e-4 ? "p < 0.0001" : FormattableString.Invariant($"p = {p:0.0000}");
        if (drifts.Select(drift => $"{nameOf(drift.Group)} ({Of(drift.P)})").ToList() is [_, ..] terms)
        {
            yield return new(Code.HazardsNotProportional,
                $"The hazards are not proportional in {Wording.List(terms)}: the ratio changes during follow-up, so the fitted one is an "
                + $"average, and predicted survival can be far off. If a term only adjusts the others, make strata of it. To see how its "
                + $"effect changes, split the follow-up into periods with start and stop times, as R's survSplit does, and let the term "
                + $"interact with the period.");
        }
    }

    private static double[][] Read(Expansion expansion, int[] columns)
    {
        var (scaling, values) = (expansion.Scaling, Array.ConvertAll(columns, _ => new double[expansion.RowCount]));
        var thetas = Array.ConvertAll(columns, _ => new double[expansion.Rows.Width]);
        foreach (var (theta, column) in thetas.Zip(columns))
        {
            theta[scaling.SourceColumns[column]] = scaling.Multipliers[column];
        }

        expansion.Products.Multiply(thetas, values);
        return values;
    }

    /// <summary>For each time, the share of all strata's events that came before it, with half of those at that time.</summary>
    private static double[] PassedShares(RiskSets sets)
    {
        var times = Array.ConvertAll(sets.Ties, tie => sets.Outcomes.Response[tie.Start]);
        int[] order = [.. Enumerable.Range(0, times.Length)];
        Array.Sort(times, order);
        var (shares, total, before) = (new double[times.Length], 2.0 * sets.Ties.Sum(tie => tie.End - tie.Start), 0);
        for (int first = 0, end = 0; first < times.Length; first = end)
        {
            var after = before;
            for (; end < times.Length && times[end] == times[first]; end++)
            {
                after += sets.Ties[order[end]].End - sets.Ties[order[end]].Start;
            }

            for (var place = first; place < end; place++)
            {
                shares[order[place]] = (before + after) / total;
            }

            before = after;
        }

        return shares;
    }

    /// <summary>The p-value, if it is below the level and the change is large.</summary>
    private static double? Test(Hazards hazards, double[] passed, double[] values, int[]? subjects, double level)
    {
        var (scores, variances) = hazards.ByTime(values);
        var information = variances.Sum();
        double[] factors = [.. passed];
        Vectors.Shift(factors, -Vectors.Dot(passed, variances) / information);
        Vectors.Multiply(variances, factors);
        var (score, variance) = (Vectors.Dot(scores, factors), Vectors.Dot(variances, factors));
        double PValue(double spread) => SpecialFunctions.Erfc(Math.Abs(score) / Math.Sqrt(2 * spread));

        // A column that varies at one time alone, or within no risk set, leaves only rounding.
        if (!(variance > 1e-6 * Math.Max(1, information) && PValue(variance) < level))
        {
            return null;
        }

        var span = values.Distinct().Take(3).ToList() is [var one, var other] ? Math.Abs(one - other) : 2;
        var isPlain = subjects is null && hazards.Sets.Outcomes.HasEqualWeights;
        var p = PValue(isPlain ? variance : Math.Max(variance, Sandwich(hazards.ScoreResiduals(values, factors), subjects)));
        return p < level && span * Math.Abs(score) / variance > LeastChange ? p : null;
    }

    private static double Sandwich(double[] residuals, int[]? subjects) => residuals.Index()
        .AggregateBy(row => subjects?[row.Index] ?? row.Index, 0.0, (sum, row) => sum + row.Item).Sum(sum => sum.Value * sum.Value);
}
