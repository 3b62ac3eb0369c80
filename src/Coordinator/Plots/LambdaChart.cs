using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>What the plots along the path share: λ falls to the right, and the top axis counts the groups.</summary>
internal static class LambdaChart
{
    private const int MostSteps = 120;

    /// <summary>False for a method with nothing to tune, whose grid is one point.</summary>
    public static bool HasPath(this Analysis analysis) => analysis.Path.Length > 1;

    public static int[] Steps(Analysis analysis) => Scales.Thinned(analysis.Path.Length, MostSteps);

    public static Chart Create(Analysis analysis, Axis y)
    {
        var path = analysis.Path;
        Axis Along(string title) => Scales.Logarithmic(title, path[^1].Lambda, path[0].Lambda).Reversed();
        var (chart, sizes) = (new Chart(Along("λ (log scale)"), y), Along("groups in the model"));
        sizes.LabelFormatter = lambda =>
        {
            var nearest = path.MinBy(solution => Math.Abs(Math.Log(solution.Lambda / lambda)))!;
            return analysis.SelectedGroups(nearest).Count().ToString("N0", CultureInfo.InvariantCulture);
        };
        chart.AddTopAxis(sizes);
        return chart;
    }

    /// <summary>A named line at one λ. Each name has its own row, as the lines may coincide.</summary>
    public static void Mark(this Chart chart, double lambda, string name, OxyColor colour, double row = 0)
    {
        var alignment = (Math.Log(chart.X.Maximum / lambda) / Math.Log(chart.X.Maximum / chart.X.Minimum)) switch
        {
            < 0.06 => HorizontalAlignment.Left,
            > 0.94 => HorizontalAlignment.Right,
            _ => HorizontalAlignment.Center,
        };
        chart.Vertical(lambda, colour);
        chart.Label(new DataPoint(lambda, chart.Y.Maximum), name, colour, alignment, row);
    }
}
