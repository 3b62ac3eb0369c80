using OxyPlot.Axes;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>An axis of logarithms, with its ticks at round ratios. OxyPlot's own has ticks only at powers of ten.</summary>
internal sealed class RatioAxis : LinearAxis
{
    private const int MostTicks = 6;

    /// <summary>Beyond it, a ratio is no double.</summary>
    private const double LargestLogarithm = 700;

    private static readonly double[] RoundSteps = [1, 2, 5];

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        double least = Math.Exp(Math.Max(ClipMinimum, -LargestLogarithm)), greatest = Math.Exp(Math.Min(ClipMaximum, LargestLogarithm));
        majorLabelValues = majorTickValues =
            [.. Ratios(least, greatest).Where(ratio => ratio >= least && ratio <= greatest).Select(ratio => Math.Log(ratio))];
        minorTickValues = [];
    }

    private static IEnumerable<double> Ratios(double least, double greatest)
    {
        static IEnumerable<double> Round(int from, int count) =>
            Enumerable.Range(from, count).SelectMany(_ => RoundSteps, (power, step) => step * Math.Pow(10, power));
        if (greatest / least < 5)
        {
            var step = Round(-20, 21).First(size => (greatest - least) / size < MostTicks);
            return Enumerable.Range(-MostTicks, (2 * MostTicks) + 1).Select(count => 1 + (count * step));
        }

        var (lowest, decades) = ((int)Math.Floor(Math.Log10(least)), Math.Log10(greatest) - Math.Log10(least));
        return decades * RoundSteps.Length <= MostTicks + 1
            ? Round(lowest, MostTicks)
            : Enumerable.Range(-MostTicks, (2 * MostTicks) + 1).Select(count => Math.Pow(10, count * Math.Ceiling(decades / MostTicks)));
    }
}
