using OxyPlot;
using VgpencrCluster.Coordinator.Markup;

namespace VgpencrCluster.Coordinator.Plots;

/// <summary>
/// Takes OxyPlot's drawing as SVG that can stand inline. OxyPlot's own exporter gives every plot the same clip ids, which
/// collide in one page. Nothing is clipped here, as a <see cref="Chart"/>'s axes span its data.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    /// <summary>The reader's font is unknown, so text is measured by a wide one's mean letter.</summary>
    private const double LetterWidth = 0.6, LineHeight = 1.2;

    private int _clips;

    public Html Shapes { get; } = Html.Empty;

    public override int ClipCount => _clips;

    public override void PushClip(OxyRect clippingRectangle) => _clips++;

    public override void PopClip() => _clips--;

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin)
    {
        if (stroke.IsVisible() && thickness > 0)
        {
            Html dashes = dashArray is null ? Html.Empty : $" stroke-dasharray=\"4 3\"";
            Shapes.Add($"<path d=\"M{Trace(points)}\" fill=\"none\" stroke=\"{Palette.Css(stroke)}\" ");
            Shapes.Add($"stroke-width=\"{thickness:0.#}\"{dashes}/>");
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin)
    {
        if (fill.IsVisible())
        {
            Shapes.Add($"<path d=\"M{Trace(points)}z\" fill=\"{Palette.Css(fill)}\"/>");
        }
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Shapes.Add(
            $"<circle cx=\"{rect.Center.X:0.#}\" cy=\"{rect.Center.Y:0.#}\" r=\"{rect.Width / 2:0.#}\" fill=\"{Palette.Css(fill)}\"/>");

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        var anchor = halign == HorizontalAlignment.Left ? "start" : halign == HorizontalAlignment.Right ? "end" : "middle";
        var baseline = fontSize * (valign == VerticalAlignment.Top ? 0.9 : valign == VerticalAlignment.Bottom ? -0.3 : 0.35);
        Shapes.Add($"<text transform=\"translate({p.X:0.#} {p.Y:0.#}) rotate({rotate:0})\" y=\"{baseline:0.#}\" ");
        Shapes.Add($"font-size=\"{fontSize:0.#}\" text-anchor=\"{anchor}\" fill=\"{Palette.Css(fill)}\">{text}</text>");
    }

    public override OxySize MeasureText(string? text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(text.Length * LetterWidth * fontSize, LineHeight * fontSize);

    private static Html Trace(IList<ScreenPoint> points)
    {
        var trace = Html.Empty;
        for (var index = 0; index < points.Count; index++)
        {
            trace.AppendFormatted(points[index].X, "0.#");
            trace.AppendLiteral(",");
            trace.AppendFormatted(points[index].Y, "0.#");
            trace.AppendLiteral(" ");
        }

        return trace;
    }
}
