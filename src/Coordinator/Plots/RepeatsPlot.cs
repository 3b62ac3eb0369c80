using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>The error of each repeat under one rule or method. The label is never a name from the data.</summary>
internal sealed record Strip(string Label, OxyColor Colour, double[] Errors);

/// <summary>Errors across repeats, in a row for each strip.</summary>
internal static class RepeatsPlot
{
    private const int MostDots = 100;

    public static Html Of(List<Strip> strips, string errorName)
    {
        double[] all = [.. strips.SelectMany(strip => strip.Errors)];
        var chart = new Chart(
            Scales.Linear($"{errorName} of a repeat", all.Min(), all.Max()), Scales.Rows(null, strips.ConvertAll(strip => strip.Label)));
        for (var row = 0; row < strips.Count; row++)
        {
            double[] errors = [.. strips[row].Errors.Order()];

            // Neighbours take turns in height, so that close ones stay apart.
            var dots = Array.ConvertAll(
                Scales.Thinned(errors.Length, MostDots), at => new DataPoint(errors[at], row + (0.08 * ((at * 3 % 7) - 3))));
            var median = Spread.Of(errors).Median;
            chart.Dots(dots, OxyColor.FromAColor(140, strips[row].Colour), 2.6);
            chart.Line([new(median, row - 0.38), new(median, row + 0.38)], Palette.Ink);
        }

        var thinning = strips.Exists(strip => strip.Errors.Length > MostDots) ? $" ({MostDots} quantiles of them)" : "";
        return Layout.Figure(
            chart.ToSvg("The error of each repeat", height: 50 + (25 * strips.Count)),
            $"A dot for each repeat{thinning}, and a bar at the median. "
            + $"The spread comes from the partitions alone, so it is no confidence interval.");
    }
}
