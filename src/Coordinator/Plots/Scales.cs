using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>
/// Axes in the page's style. Their titles are never names from the data, in which OxyPlot would read ^{ and _{ as markup.
/// </summary>
internal static class Scales
{
    /// <summary>Spans the values with a margin, and has a width even where they are all equal.</summary>
    public static Axis Linear(string? title, double least, double greatest, double margin = 0.04)
    {
        var size = Math.Max(Math.Abs(least), Math.Abs(greatest));
        var room = greatest - least > 1e-9 * size ? margin * (greatest - least) : size > 0 ? size / 20 : 1;
        return Styled(new LinearAxis { Minimum = least == 0 && greatest > 0 ? 0 : least - room, Maximum = greatest + room }, title);
    }

    /// <summary>Takes logarithms, and shows their ratios.</summary>
    public static Axis Ratios(string title, double least, double greatest, double margin)
    {
        var plain = Linear(title, least, greatest, margin);
        var axis = Styled(new RatioAxis { Minimum = plain.Minimum, Maximum = plain.Maximum }, title);
        axis.LabelFormatter = logarithm => Label(Math.Exp(logarithm));
        return axis;
    }

    public static Axis Counting(string title, double least, double greatest)
    {
        var axis = Linear(title, least, greatest);
        axis.MinimumMajorStep = 1;
        return axis;
    }

    public static Axis Logarithmic(string title, double least, double greatest) =>
        Styled(new LogarithmicAxis { Minimum = least, Maximum = greatest }, title);

    /// <summary>Rows 0, 1, … from the top down.</summary>
    public static Axis Rows(string? title, IReadOnlyList<string> labels)
    {
        var axis = Styled(new LinearAxis { Minimum = -0.5, Maximum = labels.Count - 0.5, MajorStep = 1, MinorStep = 1 }, title);
        axis.LabelFormatter = row => labels[(int)Math.Round(row)];
        return axis.Reversed();
    }

    public static Axis Reversed(this Axis axis)
    {
        (axis.StartPosition, axis.EndPosition) = (1, 0);
        return axis;
    }

    /// <summary>Few enough values, spread evenly, and with both ends.</summary>
    public static int[] Thinned(int count, int most)
    {
        var picked = new int[Math.Min(count, most)];
        for (var index = 1; index < picked.Length; index++)
        {
            picked[index] = (int)((long)index * (count - 1) / (picked.Length - 1));
        }

        return picked;
    }

    public static string Label(double tick) => tick == 0
        ? "0"
        : tick.ToString(Math.Abs(tick) is > 9e-4 and < 1e5 ? "#,0.############" : "0.##########e0", CultureInfo.InvariantCulture)
            .Replace('-', '−');

    private static Axis Styled(Axis axis, string? title)
    {
        (axis.Title, axis.LabelFormatter) = (title, Label);
        (axis.TickStyle, axis.AxisTickToLabelDistance, axis.AxisTitleDistance) = (TickStyle.None, 5, 6);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
        return axis;
    }
}
