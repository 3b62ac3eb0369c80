namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Survival times that differ only by rounding, as 32.4 − 31.4 and 1 do, are one time. The rule is that of aeqSurv in R's survival.
/// </summary>
internal static class TiedTimes
{
    /// <summary>The square root of a double's precision.</summary>
    private const double Rounding = 1.0 / (1 << 26);

    /// <summary>Times this small are in a vast unit, where R's absolute tolerance would join them all.</summary>
    private const double TinyMean = 1e-4;

    /// <summary>Gives each run of nearly equal times its least one, in place.</summary>
    public static void Join(double[] times)
    {
        double[] distinct = [.. times.Distinct()];
        Array.Sort(distinct);
        var tolerance = Tolerance(distinct);
        double[] starts = [.. distinct.Where((time, place) => place == 0 || time - distinct[place - 1] > tolerance)];
        for (var row = 0; row < times.Length && starts.Length < distinct.Length; row++)
        {
            times[row] = Array.BinarySearch(starts, times[row]) is < 0 and var next ? starts[~next - 1] : times[row];
        }
    }

    /// <summary>How far a time may be from one of these, and still be the same.</summary>
    public static double Tolerance(double[] distinct) =>
        distinct.Sum(time => Math.Abs(time) / distinct.Length) is var mean && mean < TinyMean
            ? Rounding * mean
            : Rounding * Math.Max(1, mean);
}
