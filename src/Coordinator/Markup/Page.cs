using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Markup;

/// <summary>What the pages of all commands share.</summary>
internal static class Page
{
    public const string FileName = "report.html";

    private const int MostWarnings = 20;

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
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        var style = Html.Empty;
        style.AppendLiteral(reader.ReadToEnd());
        return style;
    }

    public static Html Warnings(IReadOnlyList<Diagnostic> warnings)
    {
        var items = Html.Join(warnings.Take(MostWarnings).Select(Html (warning) => $"<li>{Format.Shortened(warning.Words(), 1000)}</li>"));
        if (warnings.Count > MostWarnings)
        {
            items.Add($"<li>{warnings.Count - MostWarnings} more are in <code>summary.json</code>.</li>");
        }

        return warnings.Count == 0 ? Html.Empty : Layout.Section("warnings", "Warnings", $"<ul>{items}</ul>");
    }
}
