using OxyPlot;
using OxyPlot.Axes;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>A number over its range, or some levels.</summary>
internal sealed record PanelAxis(string Label, double Least, double Greatest, (string Name, double Value)[]? Levels)
{
    /// <summary>From the argument that functions take to the variable that is drawn, as from log(x) to x.</summary>
    public Func<double, double> Shown { get; init; } = value => value;

    public double[] Grid(int points) => [.. Enumerable.Range(0, points).Select(at => double.Lerp(Least, Greatest, at / (points - 1.0)))];

    public Axis Scale() => Scales.Linear(null, Math.Min(Shown(Least), Shown(Greatest)), Math.Max(Shown(Least), Shown(Greatest)), margin: 0);
}

/// <summary>Functions of one or two variables, each as a plot and its caption. Names from the data stay outside the SVG.</summary>
/// <param name="title">What the functions' values are.</param>
internal sealed class TermPlots(string title)
{
    private const int Points = 101, Cells = 36, Shades = 9, MostLevels = 30, MostRows = 12, MostColumns = 6;
    private const double Width = 310, Height = 170;

    public string Title => title;

    public static (Html Plot, Html Caption) Curve(
        string name, string title, PanelAxis axis, Func<double, double> function, bool isRatio = false)
    {
        var chart = Lines(title, axis, [Array.ConvertAll(axis.Grid(Points), x => new DataPoint(axis.Shown(x), function(x)))], isRatio);
        return (chart.ToSvg($"The fitted {title} of {Format.Shortened(name)}", Height, Width), Html.Name(axis.Label));
    }

    /// <summary>Against the first level. Of very many, those that differ most from it.</summary>
    public static (Html Plot, Html Caption) Levels(PanelAxis axis, Func<double, double> function)
    {
        var (levels, first) = (axis.Levels!, function(0));
        var shown = levels.Select((level, place) => (level.Name, Place: place, Effect: function(level.Value) - first))
            .OrderBy(level => level.Place == 0 ? double.NegativeInfinity : -Math.Abs(level.Effect)).Take(MostLevels)
            .OrderBy(level => level.Place).ToList();
        var (least, greatest) = (shown.Min(level => level.Effect), shown.Max(level => level.Effect));
        double Percent(double length) => greatest > least ? 100 * length / (greatest - least) : 0;
        var rows = shown.Select(Html (level) =>
            $"<tr><td>{Html.Name(level.Name)}</td><td>{Format.Number(level.Effect)}<span class=\"bar\"><i style=\""
            + $"margin-left:{Percent(Math.Min(0, level.Effect) - least):0.#}%;width:{Percent(Math.Abs(level.Effect)):0.#}%;"
            + $"background:{Palette.Css(Palette.Signed(Math.Sign(level.Effect)))}\"></i></span></td></tr>");
        return (
            Layout.Table($"<th>level</th><th>against the first</th>", rows),
            levels.Length > shown.Count ? $"The {shown.Count} of {levels.Length} levels that differ most" : Html.Empty);
    }

    public (Html Plot, Html Caption) Joint(string name, PanelAxis first, PanelAxis second, Func<double, double, double> function) =>
        (first.Levels, second.Levels) switch
        {
            (null, null) => Surface(name, first, second, function),
            (null, _) => CurvesByLevel(name, first, second, function),
            (_, null) => CurvesByLevel(name, second, first, (x, level) => function(level, x)),
            var (rows, columns) when rows.Length < columns.Length => Table(second, first, (row, column) => function(column, row)),
            _ => Table(first, second, function),
        };

    private static Chart Lines(string title, PanelAxis axis, DataPoint[][] lines, bool isRatio = false)
    {
        var values = lines.SelectMany(line => line, (_, point) => point.Y).Append(0).ToList();
        var chart = new Chart(
            axis.Scale(),
            isRatio ? Scales.Ratios(title, values.Min(), values.Max(), 0.08) : Scales.Linear(title, values.Min(), values.Max(), 0.08));
        chart.Horizontal(0);
        foreach (var (place, line) in lines.Index())
        {
            chart.Line(line, Palette.Line(place));
        }

        return chart;
    }

    /// <summary>The function at each pair, less its average over them.</summary>
    private static double[][] Centred(IEnumerable<double> rows, double[] columns, Func<double, double, double> function)
    {
        double[][] values = [.. rows.Select(row => Array.ConvertAll(columns, column => function(row, column)))];
        var mean = values.Average(row => row.Average());
        return Array.ConvertAll(values, row => Array.ConvertAll(row, value => value - mean));
    }

    private static double Largest(double[][] values) => Math.Max(double.Epsilon, values.Max(row => row.Max(Math.Abs)));

    private static Html FirstOf(PanelAxis axis, int shown) =>
        axis.Levels!.Length > shown ? $" (the first {shown} of {axis.Levels.Length} levels)" : Html.Empty;

    private static (Html Plot, Html Caption) Table(PanelAxis down, PanelAxis across, Func<double, double, double> function)
    {
        var (rows, columns) = (down.Levels!.Take(MostRows).ToList(), across.Levels!.Take(MostColumns).ToList());
        var values = Centred(rows.Select(row => row.Value), [.. columns.Select(column => column.Value)], function);
        var largest = Largest(values);
        Html Cell(double value) =>
            $"<td style=\"background:{Palette.Css(Palette.Signed(0.5 * value / largest))}\">{Format.Number(value, 2)}</td>";
        var table = Layout.Table(
            $"<th></th>{Html.Join(columns.Select(Html (column) => $"<th>{Html.Name(column.Name)}</th>"))}",
            rows.Select(Html (row, place) => $"<tr><td>{Html.Name(row.Name)}</td>{Html.Join(values[place].Select(Cell))}</tr>"));
        return (
            table,
            $"{Html.Name(down.Label)} down{FirstOf(down, MostRows)}, {Html.Name(across.Label)} across{FirstOf(across, MostColumns)}");
    }

    private (Html Plot, Html Caption) CurvesByLevel(string name, PanelAxis number, PanelAxis factor, Func<double, double, double> function)
    {
        var (levels, grid) = (factor.Levels!.Take(Palette.Lines.Length).ToList(), number.Grid(1 + (Points / 2)));
        var values = Centred(levels.Select(level => level.Value), grid, (level, x) => function(x, level));
        var chart = Lines(
            title, number, Array.ConvertAll(values, line => grid.Zip(line, (x, y) => new DataPoint(number.Shown(x), y)).ToArray()));
        var keys = levels.Select(Html (level, place) =>
            $"<span class=\"key\">{Palette.Swatch(Palette.Line(place))}{Html.Name(level.Name)}</span>");
        return (
            chart.ToSvg($"The fitted {title} of {Format.Shortened(name)}, for each level", Height, Width),
            $"{Html.Name(number.Label)}, by {Html.Name(factor.Label)}{FirstOf(factor, levels.Count)}:<br>{Html.Join(keys, " ")}");
    }

    private (Html Plot, Html Caption) Surface(string name, PanelAxis across, PanelAxis up, Func<double, double, double> function)
    {
        static double[] Middles(double[] edges) => [.. edges.Zip(edges.Skip(1), (from, to) => (from + to) / 2)];
        var (xs, ys) = (across.Grid(Cells + 1), up.Grid(Cells + 1));
        var values = Centred(Middles(ys), Middles(xs), (y, x) => function(x, y));
        (xs, ys) = ([.. xs.Select(across.Shown)], [.. ys.Select(up.Shown)]);
        var (chart, largest) = (new Chart(across.Scale(), up.Scale()), Largest(values));

        // A few shades, so that neighbouring cells merge into one shape. They overlap the next, which hides the seams.
        double Shade(double value) => Math.Round(value / largest * (Shades / 2)) / (Shades / 2);
        for (var row = 0; row < Cells; row++)
        {
            for (int start = 0, end; start < Cells; start = end)
            {
                var shade = Shade(values[row][start]);
                end = start + values[row].Skip(start).TakeWhile(value => Shade(value) == shade).Count();
                var (right, top) = (xs[Math.Min(Cells, end + 1)], ys[Math.Min(Cells, row + 2)]);
                chart.Area([new(xs[start], ys[row]), new(right, ys[row]), new(right, top), new(xs[start], top)], Palette.Signed(shade));
            }
        }

        double[] ends = [Shade(values.Min(row => row.Min())), 0, Shade(values.Max(row => row.Max()))];
        var keys = ends.Distinct().Select(Html (shade) =>
            $"<span class=\"key\">{Palette.Swatch(Palette.Signed(shade))}{Format.Number(shade * largest, 2)}</span>");
        return (
            chart.ToSvg($"The fitted {title} of {Format.Shortened(name)}, as a surface", 1.3 * Height, Width),
            $"{Html.Name(across.Label)} across, {Html.Name(up.Label)} up<br>{title}: {Html.Join(keys, " ")}");
    }
}
