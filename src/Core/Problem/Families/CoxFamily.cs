using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

internal sealed class CoxFamily(Ties ties) : LikelihoodFamily(ResponseFamily.Cox, ResponseShape.TimeAndStatus, new(
    "log hazard", "hazard ratio", "no event", "single out rows without events, or put the events in order without fail")
{
    NullModel = "gives every row the same hazard",
    NullModelWithOffset = "has the offset alone",
})
{
    /// <summary>With no intercept to absorb it, a larger offset brings the baseline hazard near the limits of a double.</summary>
    private const double LargestOffset = 300;

    public override Ties? Ties => ties;

    public override bool HasBaselineHazard => true;

    public override Family WithStrata => this;

    public override double SignalScale => 0.5;

    public override void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        if (rows.Starts is [])
        {
            names.RefuseAny(rows.Response, time => time < 0, "a time cannot be negative");
            TiedTimes.Join(rows.Response);
        }
        else
        {
            AdmitStarts(rows, names, warn);
        }

        if (LacksEvents(rows))
        {
            throw new InputException(Code.NothingToFit, $"{names.NoEvent}, so every time is censored.");
        }

        if (!rows.Events.Contains(false))
        {
            names.RefuseConstant(rows.Response);
        }

        if (rows.HasStrataOrStarts && !HasRivals(rows))
        {
            throw new InputException(Code.NothingToFit,
                $"In {names.Response}, no event has another row at risk in its stratum at its time, so there is nothing to compare.");
        }
    }

    public override void CheckOffsets(double[] offsets, string label, Action<Diagnostic> warn)
    {
        if (Array.FindIndex(offsets, offset => Math.Abs(offset) > LargestOffset) is >= 0 and var vast)
        {
            throw new InputException(Code.BadValue,
                $"{label} is {offsets[vast]:G4} in some rows, which is too far from 0 for a hazard's logarithm. "
                + $"Take the log of an exposure, or subtract a constant, which changes no hazard ratio.");
        }

        base.CheckOffsets(offsets, label, warn);
    }

    public override bool[] Events(Outcomes rows) => rows.Events;

    public override Predicate<int>[] SeparableOutcomes(Outcomes rows) => [row => rows.Events[row]];

    public override (double, bool) Draw(double signal, double centre, SeededRandom random) =>
        ResponseDraws.CensoredTime(Elementary.Exp(SignalScale * (signal - centre)), random);

    public override int[] Order(Outcomes all, int[] rows) => CoxLikelihood.Order(all, rows);

    public override Likelihood Likelihood(Outcomes ordered) =>
        ordered.Starts is [] ? new CoxLikelihood(ordered, ties) : new StartStopLikelihood(ordered, ties);

    /// <summary>A random part of the rows has risk sets that are smaller in proportion, and otherwise much the same.</summary>
    public override SetTerms TermsOf(double rows, double weight, double events) =>
        new(events, 2 * events * Elementary.Log(weight), Math.Max(1, Elementary.Log(rows)));

    /// <summary>A few rows hardly move the baseline hazard, and with that fixed, an event is a count whose mean is its hazard.</summary>
    public override (Outcomes Rows, Family Family, double[] Links) AsIndependentRows(Outcomes rows, double[] links, double[] curvatures) =>
        (new(Array.ConvertAll(rows.Events, has => has ? 1.0 : 0), rows.Weights, [], []), Of(ResponseFamily.Poisson),
            [.. curvatures.Zip(rows.Weights, (curvature, weight) => Elementary.Log(Math.Max(1e-100, curvature / weight)))]);

    /// <summary>A fold's own risk sets are small, so it counts what it adds to the training rows' (Verweij and van Houwelingen).</summary>
    public override HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows)
    {
        var (scored, joined) = (all.Take(scoredRows), all.Take([.. trainingRows, .. scoredRows]));
        var order = Order(joined, [.. Enumerable.Range(0, joined.Count)]);
        var (both, pairs, bothLinks) = (Likelihood(joined.Take(order)), new Concordance(scored), new double[order.Length]);

        var training = Likelihood(all.Take(trainingRows));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Deviance(double[] trainingLinks, double[] links)
        {
            for (var row = 0; row < order.Length; row++)
            {
                bothLinks[row] = order[row] < trainingLinks.Length ? trainingLinks[order[row]] : links[order[row] - trainingLinks.Length];
            }

            return both.Deviance(bothLinks) - training.Deviance(trainingLinks);
        }

        return new(scored, Deviance, (Metric.Concordance, pairs.Pairs, pairs.Concordant));
    }

    /// <summary>A row that stops as it starts is never at risk. R drops it, which comes to the same.</summary>
    private static void AdmitStarts(Outcomes rows, ResponseNames names, Action<Diagnostic> warn)
    {
        double[] times = [.. rows.Starts, .. rows.Response];
        TiedTimes.Join(times);
        times.AsSpan(..rows.Count).CopyTo(rows.Starts);
        times.AsSpan(rows.Count..).CopyTo(rows.Response);
        var empty = Enumerable.Range(0, rows.Count).Where(row => rows.Starts[row] >= rows.Response[row]).ToList();
        if (empty.Where(row => rows.Starts[row] > rows.Response[row]).Take(1).ToList() is [var backwards])
        {
            throw new InputException(Code.BadResponse,
                $"{names.Locate(backwards)}: {names.Value} is {rows.Response[backwards]}, which is before the row's start, "
                + $"{rows.Starts[backwards]}. The start comes first, and both are times on one scale: a stop is no duration.");
        }

        if (empty.Count > 0)
        {
            warn(new(Code.NeverAtRisk,
                $"{names.Locate(empty[0])}: {names.Value} equals the start, as in {Wording.Count(empty.Count, "row")} in all. Such a row "
                + $"is never at risk, so it counts for nothing, and {Wording.Count(empty.Count(row => rows.Events[row]), "event")} "
                + $"with it. For an event on the day of entry, make the stop a little later, such as by half a day."));
            empty.ForEach(row => rows.Events[row] = false);
        }
    }

    private bool HasRivals(Outcomes rows)
    {
        var ordered = rows.Take(Order(rows, [.. Enumerable.Range(0, rows.Count)])) with { Weights = new double[rows.Count] };
        return Array.Exists(new RiskSets(ordered, ties).Outlived, times => times.First < times.End);
    }
}
