using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using VgpencrCluster.Coordinator.Markup;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>
/// One plot. It is laid out little wider than a phone and scales with its column, so one drawing is legible on any screen.
/// </summary>
internal sealed class Chart
{
    private const double FontSize = 12, ColumnWidth = 400;

    private readonly PlotModel _model = new()
    {
        DefaultFontSize = FontSize,
        TextColor = Palette.Text,
        PlotAreaBorderColor = OxyColors.Undefined,
        Padding = new OxyThickness(0, 4, 6, 2),
    };

    public Chart(Axis x, Axis y)
    {
        (X, Y) = (x, y);
        (x.Position, x.AxislineStyle, x.AxislineColor, x.IntervalLength) = (AxisPosition.Bottom, LineStyle.Solid, Palette.Grey, 60);
        (y.Position, y.IntervalLength) = (AxisPosition.Left, 32);
        _model.Axes.Add(x);
        _model.Axes.Add(y);
    }

    public Axis X { get; }

    public Axis Y { get; }

    /// <summary>Uses each kind of mark and axis once.</summary>
    public static void DrawSample()
    {
        var chart = new Chart(Scales.Logarithmic("x", 1, 100), Scales.Linear("y", 0, 1));
        DataPoint[] points = [new(1, 0), new(10, 1), new(100, 0)];
        chart.Area(points, Palette.Band);
        chart.Line(points, Palette.Blue);
        chart.Dots(points, Palette.Blue);
        chart.Label(points[1], "sample", Palette.Blue, HorizontalAlignment.Left, 0);
        _ = chart.ToSvg("sample");
    }

    public void AddTopAxis(Axis axis)
    {
        (axis.Position, axis.IntervalLength, axis.MajorGridlineStyle) = (AxisPosition.Top, X.IntervalLength, LineStyle.None);
        _model.Axes.Add(axis);
    }

    public void Line(IEnumerable<DataPoint> points, OxyColor colour, double thickness = 2, LineStyle style = LineStyle.Solid)
    {
        var line = new LineSeries { Color = colour, StrokeThickness = thickness, LineStyle = style, MinimumSegmentLength = 1 };
        line.Points.AddRange(points);
        _model.Series.Add(line);
    }

    public void Dots(IEnumerable<DataPoint> points, OxyColor colour, double radius = 3)
    {
        var dots = new LineSeries { LineStyle = LineStyle.None, MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = radius };
        dots.Points.AddRange(points);
        _model.Series.Add(dots);
    }

    public void Area(IEnumerable<DataPoint> outline, OxyColor colour)
    {
        var area = new PolygonAnnotation { Fill = colour, Layer = AnnotationLayer.BelowSeries, MinimumSegmentLength = 0.1 };
        area.Points.AddRange(outline);
        _model.Annotations.Add(area);
    }

    public void Vertical(double x, OxyColor colour) => Line([new(x, Y.Minimum), new(x, Y.Maximum)], colour, 1.2, LineStyle.Dash);

    public void Horizontal(double y) => Line([new(X.Minimum, y), new(X.Maximum, y)], Palette.Grey, 1.2, LineStyle.Dash);

    /// <summary>Text that hangs from a point, so many lines below it.</summary>
    public void Label(DataPoint at, string text, OxyColor colour, HorizontalAlignment alignment, double lines) =>
        _model.Annotations.Add(new TextAnnotation
        {
            Text = text,
            TextPosition = at,
            TextColor = colour,
            TextHorizontalAlignment = alignment,
            TextVerticalAlignment = VerticalAlignment.Top,
            Offset = new ScreenVector(0, 1.35 * FontSize * lines),
            Background = OxyColors.White,
            StrokeThickness = 0,
            Padding = new OxyThickness(1, 0, 1, 0),
        });

    /// <param name="description">For readers who cannot see the plot.</param>
    /// <param name="height">In the units of the width.</param>
    /// <param name="width">About the pixels that it will get.</param>
    public Html ToSvg(string description, double height = 290, double width = ColumnWidth)
    {
        var canvas = new SvgCanvas();
        ((IPlotModel)_model).Update(updateData: true);
        ((IPlotModel)_model).Render(canvas, new OxyRect(0, 0, width, height));

        // OxyPlot catches its own failures, and would draw the stack trace in place of the plot.
        return _model.GetLastPlotException() is { } failure
            ? throw new InvalidOperationException($"This plot could not be drawn: {description}", failure)
            : Html.Of($"<svg viewBox=\"0 0 {width:0} {height:0}\" role=\"img\" aria-label=\"{description}\">{canvas.Shapes}</svg>");
    }
}
