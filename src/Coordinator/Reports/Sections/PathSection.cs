using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The norms of the groups along the path on all rows.</summary>
internal static class PathSection
{
    private const int MostLines = 60;

    public static Html Of(Analysis analysis, List<RankedGroup> groups)
    {
        if (!analysis.HasPath())
        {
            return Html.Empty;
        }

        var (path, steps) = (analysis.Path, LambdaChart.Steps(analysis));
        var entering = groups.FindAll(group => group.EntryStep < path.Length);
        var drawn = entering[..Math.Min(entering.Count, MostLines)];
        var named = drawn.Where(group => group.IsSelected || analysis.Model is null).Take(Palette.Lines.Length).ToList();
        var (lines, top) = (new List<DataPoint[]>(), 0.0);
        foreach (var group in drawn)
        {
            lines.Add(
                Array.ConvertAll(steps, step => new DataPoint(path[step].Lambda, Math.Sqrt(analysis.Norm(path[step], group.Index)))));
            Array.ForEach(lines[^1], point => top = Math.Max(top, point.Y));
        }

        // On a linear scale, one strong group would press all the others onto the axis.
        var chart = LambdaChart.Create(analysis, Scales.Linear("group norm (square-root scale)", 0, top > 0 ? 1.08 * top : 1));
        chart.Y.LabelFormatter = root => Scales.Label(root * root);
        for (var line = drawn.Count - 1; line >= 0; line--)
        {
            var place = named.IndexOf(drawn[line]);
            chart.Line(lines[line], place < 0 ? Palette.Grey : Palette.Lines[place], place < 0 ? 0.7 : 2);
        }

        Html mark = Html.Empty;
        if (analysis.Model is { Lambda: var lambda })
        {
            var isOnGrid = lambda >= path[^1].Lambda && lambda <= path[0].Lambda;
            mark = isOnGrid ? Html.Of($" The dashed line is the model's λ.") : $" The model's λ lies outside this range.";
            if (isOnGrid)
            {
                chart.Mark(lambda, "model", Palette.Text);
            }
        }

        var legend = Html.Join(
            named.Select(Html (group, place) => $"<li>{Palette.Swatch(Palette.Lines[place])}{Html.Name(group.Name)}</li>"));
        if (drawn.Count > named.Count)
        {
            Html unseen = entering.Count > drawn.Count ? $"; {entering.Count - drawn.Count} more are not drawn" : Html.Empty;
            legend.Add($"<li>{Palette.Swatch(Palette.Grey)}{Wording.Count(drawn.Count - named.Count, "other group")}{unseen}</li>");
        }

        var note = Layout.Note($"From left to right the penalty λ falls, and groups enter the fit on all rows.{mark}");
        var plot = chart.ToSvg("The norm of each group against lambda", height: 310);
        return Layout.Section("path", "The path", Layout.Columns(plot, $"<ul class=\"legend\">{legend}</ul>{note}"));
    }
}
