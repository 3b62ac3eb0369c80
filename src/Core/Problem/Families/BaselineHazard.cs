using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>A Cox model's cumulative hazard where the linear predictor is 0: a step function that starts at 0.</summary>
/// <param name="Times">Those with an event, in ascending order.</param>
/// <param name="CumulativeHazards">From each of those on.</param>
/// <param name="LastTime">The end of follow-up, beyond which the data says nothing.</param>
[DataContract]
internal sealed record BaselineHazard(
    [property: DataMember(Order = 0)] double[] Times,
    [property: DataMember(Order = 1)] double[] CumulativeHazards,
    [property: DataMember(Order = 2)] double LastTime)
{
    private readonly double _tolerance = TiedTimes.Tolerance(Times);

    /// <summary>Where rows have start times, the earliest. Survival is that of a row which is at risk from then on.</summary>
    [DataMember(Order = 3)]
    public double? FirstTime { get; init; }

    /// <summary>Where there are strata, the baseline of each. This one then has no steps of its own.</summary>
    [DataMember(Order = 4)]
    public BaselineHazard[]? Strata { get; init; }

    /// <param name="ordered">Rows in <see cref="CoxLikelihood.Order"/>, with all their strata.</param>
    /// <param name="steps">In that order, each time with events: one of its rows, and the rise of the hazard.</param>
    public static BaselineHazard Of(Outcomes ordered, IEnumerable<(int Row, double Rise)> steps)
    {
        var byStratum = steps.Reverse().ToLookup(step => ordered.StratumOf(step.Row));
        BaselineHazard OfRows(int start, int end)
        {
            var (own, sum) = (byStratum[ordered.StratumOf(start)], 0.0);
            double[] hazards = [.. own.Select(step => sum = Math.Min(double.MaxValue, sum + step.Rise))];
            return new([.. own.Select(step => ordered.Response[step.Row])], hazards, ordered.Response[start])
            {
                FirstTime = ordered.Starts is [] ? null : ordered.Starts[start..end].Min(),
            };
        }

        BaselineHazard[] strata = [.. ordered.StratumRuns().Select(rows => OfRows(rows.Start, rows.End))];
        return ordered.Strata is [] ? strata[0] : OfStrata(strata);
    }

    public static BaselineHazard OfStrata(BaselineHazard[] strata) =>
        new([], [], strata.Max(stratum => stratum.LastTime)) { FirstTime = strata.Min(stratum => stratum.FirstTime), Strata = strata };

    /// <summary>The probability of no event up to and including this time, or one that differs from it only by rounding.</summary>
    public double Survival(double time, double link) =>
        CumulativeHazard(time) is > 0 and var hazard ? Elementary.Exp(-hazard * Elementary.Exp(link)) : 1;

    public double CumulativeHazard(double time)
    {
        if (Strata is not null)
        {
            throw new InvalidOperationException("The model has a baseline hazard for each stratum, so survival needs the row's stratum.");
        }

        var place = Array.BinarySearch(Times, time + _tolerance);
        var step = place >= 0 ? place : ~place - 1;
        return step < 0 ? 0 : CumulativeHazards[step];
    }

    /// <summary>A warning, if any of the times that <paramref name="subject"/> names lie outside the follow-up.</summary>
    public Diagnostic? BeyondFollowUp(double[] times, Sentence subject) =>
        Array.FindAll(times, time => time > LastTime + _tolerance) is [_, ..] late
            ? new(Code.BeyondFollowUp, $"{subject} goes beyond the training data, whose follow-up ends at {LastTime}: "
                + $"{Wording.List(late.Select(time => FormattableString.Invariant($"{time}")))}. "
                + $"Survival stays at its last value there, which is too high.")
        : Array.FindAll(times, time => time < FirstTime - _tolerance) is [_, ..] early
            ? new(Code.BeyondFollowUp, $"{subject} lies before the training data, whose follow-up starts at {FirstTime}: "
                + $"{Wording.List(early.Select(time => FormattableString.Invariant($"{time}")))}. Survival counts from that start, "
                + $"and is 1 before it.")
        : null;
}
