using System.Runtime.Serialization;
using VgpencrCluster.Core.Foundation.Kernels;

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

    /// <summary>The probability of no event up to and including this time, or one that differs from it only by rounding.</summary>
    public double Survival(double time, double link)
    {
        var place = Array.BinarySearch(Times, time + _tolerance);
        var step = place >= 0 ? place : ~place - 1;
        return step < 0 ? 1 : Elementary.Exp(-CumulativeHazards[step] * Elementary.Exp(link));
    }

    /// <summary>A warning, if any of the times that <paramref name="subject"/> names lie beyond the follow-up.</summary>
    public Diagnostic? BeyondFollowUp(double[] times, Sentence subject) =>
        Array.FindAll(times, time => time > LastTime + _tolerance) is [_, ..] late
            ? new(Code.BeyondFollowUp, $"{subject} goes beyond the training data, whose follow-up ends at {LastTime}: "
                + $"{Wording.List(late.Select(time => FormattableString.Invariant($"{time}")))}. "
                + $"Survival stays at its last value there, which is too high.")
            : null;
}
