using VgpencrCluster.Coordinator.Reports.Plots;
using VgpencrCluster.Coordinator.Reports.Sections;
using VgpencrCluster.Coordinator.Results;

namespace VgpencrCluster.Coordinator.Reports;

/// <summary>Writes report.html: one page with no script, which loads nothing, and whose size does not grow with the job.</summary>
internal static class ReportPage
{
    private const int MostWarnings = 20;

    /// <summary>Compiles the plotting code, which is most of a small report's time. Any thread may call it while the job runs.</summary>
    public static void WarmUp() => Chart.DrawSample();

    public static string Render(JobResults results)
    {
        var (groups, data) = (GroupRanking.Of(results), results.Analysis.Data);
        var dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped:N0} dropped)" : "";
        var method = results.Method == Core.Methods.Method.Vgpencr.Name ? "" : $" · fitted by {results.Method}";
        return Document($"{Words.Shortened(results.Design.ResponseName)} · VGPenCR report", $"""
            <header><b>VGPenCR report</b>{method} · <bdi>{Words.Shortened(Path.GetFileName(results.Source))}</bdi> ·
            {Words.Count(data.RowCount, "row")}{dropped} ·
            {Words.Count(data.Groups.Columns, "column")} in {Words.Count(data.Groups.Count, "group")}</header>
            {FindingSection.Of(results, groups)}{Warnings(results.Warnings)}{ErrorSection.Of(results.Analysis)}
            {GroupSection.Of(results.Analysis, groups)}{PathSection.Of(results.Analysis, groups)}{CurveSection.Of(results, groups)}
            {RunSection.Of(results)}{Reproduction(results)}
            """);
    }

    /// <summary>A whole page in the report's style.</summary>
    public static string Document(string title, Html body)
    {
        Html page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>
            {Style()}</style>
            </head>
            <body><main>
            {body}
            </main></body>
            </html>

            """;
        return page.ToString();
    }

    private static Html Style()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        var style = Html.Empty;
        style.AppendLiteral(reader.ReadToEnd());
        return style;
    }

    public static Html Warnings(IReadOnlyList<string> warnings)
    {
        var items = Html.Join(warnings.Take(MostWarnings).Select(Html (warning) => $"<li>{Words.Shortened(warning, 1000)}</li>"));
        if (warnings.Count > MostWarnings)
        {
            items.Add($"<li>{warnings.Count - MostWarnings} more are in <code>summary.json</code>.</li>");
        }

        return warnings.Count == 0 ? Html.Empty : Layout.Section("warnings", "Warnings", $"<ul>{items}</ul>");
    }

    private static Html Reproduction(JobResults results)
    {
        var version = typeof(ReportPage).Assembly.GetName().Version!.ToString(3);
        var note = Layout.Note($"Made by vgpencr {version}. The same data and command give the same results, on any number of workers.");
        return Layout.Section("command", "Reproduce this run", $"<pre>{results.Command}</pre>{note}");
    }
}
