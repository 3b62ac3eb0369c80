using OxyPlot;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Reports.Plots;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison's report.html: the errors across repeats, the tests, and the selections side by side.</summary>
internal sealed class ComparisonPage(Comparison comparison, ComparisonTables tables)
{
    private const int MostGroups = 50;

    private IReadOnlyList<Standing> Standings => comparison.Standings;

    public string Render(string source, IReadOnlyList<string> warnings, string command)
    {
        List<Strip> strips =
            [.. Standings.Select((standing, place) => new Strip(ShortName(standing, place), Colour(place), standing.Errors))];
        var legend = Standings.Select(Html (standing, place) => $"<li>{Layout.Swatch(Colour(place))}{LongName(standing, place)}</li>");
        var tests = Layout.Note($"{string.Join(' ', tables.SignTestLines)}");
        return ReportPage.Document($"{Words.Shortened(source)} · VGPenCR comparison", $"""
            <header><b>VGPenCR comparison</b> · <bdi>{Words.Shortened(source)}</bdi></header>
            <h1>{Words.Count(Standings.Count, "method")} in {tables.Protocol}</h1>
            {Layout.Columns(RepeatsPlot.Of(strips), $"<ul class=\"legend\">{Html.Join(legend)}</ul>")}{ReportPage.Warnings(warnings)}
            {Layout.Section("summary", "Prediction error", $"{Layout.Table(tables.Summary)}{tests}{Layout.Table(tables.MediansByRule)}")}
            {Selections()}
            {Layout.Section("command", "Reproduce this comparison", $"<pre>{command}</pre>")}
            """);
    }

    private static OxyColor Colour(int place) => Palette.Lines[place % Palette.Lines.Length];

    /// <summary>A label with its options would crowd out the plot. A method that appears twice is told apart by its place.</summary>
    private string ShortName(Standing standing, int place) =>
        standing.Contender.Options.Fit.Method is var method && Standings.Count(other => other.Contender.Options.Fit.Method == method) > 1
            ? $"{method.Name} ({place + 1})"
            : method.Name;

    private string LongName(Standing standing, int place) => ShortName(standing, place)
        + (standing.Contender.Label.Split(':') is [_, _, ..] words ? " with " + string.Join(", ", words[1..]) : "");

    private Html Selections()
    {
        var headings = Html.Join(Standings.Select(Html (standing, place) => $"<th>{ShortName(standing, place)}</th>"));
        static Html Cell(double share) => $"<td>{Words.Percent(share)}</td>";
        var rows = tables.Groups.Take(MostGroups)
            .Select(Html (group) => $"<tr><td>{Html.Name(group.Name)}</td>{Html.Join(group.Frequencies.Select(Cell))}</tr>");
        Html rest = tables.Groups.Count > MostGroups
            ? $" {tables.Groups.Count - MostGroups} more groups were selected less often: see <code>compare_selection.csv</code>."
            : Html.Empty;
        var note = Layout.Note($"The share of each method's outer fits that select the group. It is no p-value.{rest}");
        return Layout.Section("selections", "Selection frequencies", tables.Groups.Count == 0
            ? Html.Of($"<p>No fit of any method selects a group.</p>")
            : $"{Layout.Table($"<th>group</th>{headings}", rows)}{note}");
    }
}
