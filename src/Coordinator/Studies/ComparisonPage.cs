using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A comparison's report.html: the errors across repeats, the tests, and the selections side by side.</summary>
internal sealed class ComparisonPage(Comparison comparison, ComparisonTables tables)
{
    private const int MostGroups = 50;

    private IReadOnlyList<MethodScores> Methods => comparison.Methods;

    public string Render(string source, IReadOnlyList<Diagnostic> warnings, string command)
    {
        List<Strip> strips =
            [.. Methods.Select((method, place) => new Strip(ShortName(method, place), Palette.Line(place), method.Errors))];
        var tests = Layout.Note($"{tables.ErrorLine} {string.Join(' ', tables.SignTestLines)}");
        return Page.Document($"{Format.Shortened(source)} · VGPenCR comparison", $"""
            <header><b>VGPenCR comparison</b> · <bdi>{Format.Shortened(source)}</bdi></header>
            <h1>{Wording.Count(Methods.Count, "method")} in {tables.Protocol}</h1>
            {Layout.Columns(RepeatsPlot.Of(strips, tables.ErrorName), Palette.Legend(Methods.Select(LongName)))}{Page.Warnings(warnings)}
            {Layout.Section("summary", "Prediction error", $"{Layout.Table(tables.Summary)}{tests}{Layout.Table(tables.MediansByRule)}")}
            {Selections()}
            {Layout.Section("command", "Reproduce this comparison", $"<pre>{command}</pre>")}
            """);
    }

    /// <summary>A label with its options would crowd out the plot. A method that appears twice is told apart by its place.</summary>
    private string ShortName(MethodScores method, int place) =>
        Methods.Count(other => other.Name == method.Name) > 1 ? $"{method.Name} ({place + 1})" : method.Name;

    private string LongName(MethodScores method, int place) => ShortName(method, place)
        + (method.Spec.Label.Split(':') is [_, _, ..] words ? " with " + string.Join(", ", words[1..]) : "");

    private Html Selections()
    {
        var headings = Html.Join(Methods.Select(Html (method, place) => $"<th>{ShortName(method, place)}</th>"));
        static Html Cell(double share) => $"<td>{Format.Percent(share)}</td>";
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
