namespace VgpencrCluster.Coordinator.Markup;

/// <summary>The page's building blocks, which report.css styles.</summary>
internal static class Layout
{
    public static Html Section(string id, string title, Html body) => $"<section id=\"{id}\"><h2>{title}</h2>\n{body}</section>\n";

    /// <summary>Side by side where there is room.</summary>
    public static Html Columns(Html left, Html right) => $"<div class=\"columns\"><div>{left}</div><div>{right}</div></div>\n";

    public static Html Figure(Html plot, Html caption) => $"<figure>{plot}<figcaption>{caption}</figcaption></figure>\n";

    public static Html Note(Html text) => $"<p class=\"note\">{text}</p>\n";

    public static Html Table(Html headings, IEnumerable<Html> rows) =>
        $"<div class=\"table\"><table><thead><tr>{headings}</tr></thead><tbody>\n{Html.Join(rows, "\n")}</tbody></table></div>\n";

    /// <summary>Plain cells, of which the first row are the headings.</summary>
    public static Html Table(IReadOnlyList<string[]> rows) => Table(
        Html.Join(rows[0].Select(Html (heading) => $"<th>{heading}</th>")),
        rows.Skip(1).Select(Html (row) => $"<tr>{Html.Join(row.Select(Html (cell) => $"<td>{cell}</td>"))}</tr>"));
}
