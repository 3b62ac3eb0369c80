using System.Numerics;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// Sums between rows and the ranges of times that they cover. A running sum from which rows leave would lose every digit to one
/// large risk. So each range is cut where its ends' binary digits first differ, and sums only grow outwards from such cuts. That
/// takes two additions for each row, and one sweep over the times for each digit.
/// </summary>
internal sealed class TimeRanges
{
    private readonly (int Half, (int Row, int First, int Last)[] Ranges)[] _digits;
    private readonly (int Row, int Time)[] _singles;
    private readonly double[] _scratch;

    /// <param name="ranges">For each row, its times from First up to but without End.</param>
    /// <param name="times">Their number.</param>
    public TimeRanges((int First, int End)[] ranges, int times)
    {
        var (byDigit, singles) = (new List<(int, int, int)>?[32], new List<(int, int)>());
        for (var row = 0; row < ranges.Length; row++)
        {
            var (first, last) = (ranges[row].First, ranges[row].End - 1);
            if (first == last)
            {
                singles.Add((row, first));
            }
            else if (first < last)
            {
                (byDigit[BitOperations.Log2((uint)(first ^ last))] ??= []).Add((row, first, last));
            }
        }

        _digits = [.. byDigit.Index().Where(digit => digit.Item is not null).Select(digit => (1 << digit.Index, digit.Item!.ToArray()))];
        (_singles, _scratch) = ([.. singles], new double[times]);
    }

    /// <summary>For each time, the sum over the rows that cover it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumRows(double[] ofRows, double[] ofTimes)
    {
        var ends = _scratch;
        Array.Clear(ofTimes);
        foreach (var (row, time) in _singles)
        {
            ofTimes[time] += ofRows[row];
        }

        foreach (var (half, ranges) in _digits)
        {
            Array.Clear(ends);
            foreach (var (row, first, last) in ranges)
            {
                ends[first] += ofRows[row];
                ends[last] += ofRows[row];
            }

            for (var cut = half; cut < ends.Length; cut += 2 * half)
            {
                double before = 0, after = 0;
                for (var time = cut - half; time < cut; time++)
                {
                    ofTimes[time] += before += ends[time];
                }

                for (var time = Math.Min(ends.Length, cut + half) - 1; time >= cut; time--)
                {
                    ofTimes[time] += after += ends[time];
                }
            }
        }
    }

    /// <summary>For each row, the sum over the times that it covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumTimes(double[] ofTimes, double[] ofRows)
    {
        var fromCut = _scratch;
        Array.Clear(ofRows);
        foreach (var (row, time) in _singles)
        {
            ofRows[row] = ofTimes[time];
        }

        foreach (var (half, ranges) in _digits)
        {
            for (var cut = half; cut < fromCut.Length; cut += 2 * half)
            {
                double before = 0, after = 0;
                for (var time = cut - 1; time >= cut - half; time--)
                {
                    fromCut[time] = before += ofTimes[time];
                }

                for (int time = cut, end = Math.Min(fromCut.Length, cut + half); time < end; time++)
                {
                    fromCut[time] = after += ofTimes[time];
                }
            }

            foreach (var (row, first, last) in ranges)
            {
                ofRows[row] = fromCut[first] + fromCut[last];
            }
        }
    }
}
