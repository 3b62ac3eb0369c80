using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Families;

/// <summary>A Cox model's cumulative hazard where the linear predictor is 0: a step function that starts at 0.</summary>
/// <param name="Times">Those with an event, in ascending order.</param>
/// <param name="CumulativeHazards">From each of those on.</param>
/// <param name="LastTime">The end of follow-up, beyond which the data says nothing.</param>
internal sealed record BaselineHazard(double[] Times, double[] CumulativeHazards, double LastTime)
{
    /// <summary>The probability of no event up to and including this time.</summary>
    public double Survival(double time, double link)
    {
        var place = Array.BinarySearch(Times, time);
        var step = place >= 0 ? place : ~place - 1;
        return step < 0 ? 1 : Elementary.Exp(-CumulativeHazards[step] * Elementary.Exp(link));
    }
}
