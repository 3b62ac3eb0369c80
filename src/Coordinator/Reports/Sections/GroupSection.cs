using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Core.Analyses.Validation;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The leading groups by name, and the selection frequencies of them all.</summary>
internal static class GroupSection
{
    private const int OpenRows = 20, MostRows = 200;

    public static Html Of(Analysis analysis, List<RankedGroup> groups)
    {
        var isValidated = analysis.Validation is not null;
        var listed = groups.Count <= OpenRows ? groups : groups.FindAll(group =>
            group.IsSelected || group.Frequency > 0 || (analysis.Model is null && group.EntryStep < analysis.Path.Length));
        if (listed.Count == 0)
        {
            return Html.Empty;
        }

        var largestNorm = listed.Max(group => group.Norm);
        Html Table(IEnumerable<RankedGroup> rows) =>
            Layout.Table(Headings(analysis), rows.Select(group => Row(analysis, group, largestNorm)));
        var (body, shown) = (Table(listed.Take(OpenRows)), Math.Min(listed.Count, MostRows));
        if (shown > OpenRows)
        {
            body.Add($"<details><summary>The next {Wording.Count(shown - OpenRows, "group")}</summary>");
            body.Add($"{Table(listed[OpenRows..shown])}</details>");
        }

        var file = analysis.Model is null ? "path_coefficients.csv" : "selection.csv";
        Html rest = shown == groups.Count ? Html.Empty : $" For the other {groups.Count - shown}, see <code>{file}</code>.";
        var units = analysis.Options.Fit.Family.Words.Standardised;
        var note = Layout.Note($"{Meaning(analysis)}A norm is the length of a group's coefficients, {units} in standard deviations.{rest}");
        body.Add(isValidated && groups.Count > OpenRows ? Layout.Columns(Overview(groups), note) : note);
        return Layout.Section("groups", isValidated ? "Selection frequencies" : "Groups", body);
    }

    private static Html Meaning(Analysis analysis) => analysis.Validation?.Options is { } options
        ? $"A frequency is the share of the {options.Repeats * options.Folds} fits, each without one fold, that select the group"
            + $"{(!analysis.HasPath() ? "" : options.IsNested ? " at their own λ" : " at the chosen λ")}. "
            + $"The model is the fit on all rows, and the groups that it drops are grey. "
        : Html.Empty;

    private static Html Headings(Analysis analysis) =>
        analysis.Validation is not null ? Html.Of($"<th>group</th><th>norm in the model</th><th>frequency</th>")
        : $"<th>group</th><th>{(analysis.HasPath() ? "enters at λ" : "")}</th>"
            + $"<th>norm {(analysis.Model is null ? "at the path's end" : "in the model")}</th>";

    private static Html Row(Analysis analysis, RankedGroup group, double largestNorm)
    {
        var isDropped = analysis.Model is not null && !group.IsSelected;
        var norm = isDropped ? "–" : Format.Number(group.Norm, 2);
        var entry = !analysis.HasPath() ? ""
            : group.IsKept || group.EntryStep == analysis.Path.Length ? "–"
            : Format.Number(analysis.Path[group.EntryStep].Lambda);
        var (middle, last, share) = analysis.Validation is null
            ? (entry, norm, largestNorm > 0 ? group.Norm / largestNorm : 0)
            : (norm, Format.Percent(group.Frequency), group.Frequency);
        return $"<tr class=\"{(isDropped ? "dropped" : "")}\"><td>{Html.Name(group.Name)}{(group.IsKept ? " (kept)" : "")}</td>"
            + $"<td>{middle}</td><td>{last}<span class=\"bar\"><i style=\"width:{100 * share:0.#}%\"></i></span></td></tr>";
    }

    private static Html Overview(List<RankedGroup> groups)
    {
        // One step for each run of equal frequencies, as drawn, so that the outline is short for any number of groups.
        List<DataPoint> outline = [new(1, 0)];
        for (var rank = 0; rank <= groups.Count; rank++)
        {
            var height = rank < groups.Count ? Math.Round(100 * groups[rank].Frequency) : 0;
            if (height != outline[^1].Y)
            {
                outline.AddRange([new(rank + 1, outline[^1].Y), new(rank + 1, height)]);
            }
        }

        outline.Add(new DataPoint(groups.Count + 1, 0));
        var chart = new Chart(
            Scales.Logarithmic("groups by rank (log scale)", 1, groups.Count + 1), Scales.Linear("frequency (%)", 0, 100));
        chart.Area(outline, Palette.Band);
        chart.Line(outline[1..], Palette.Blue);
        return Layout.Figure(
            chart.ToSvg("The selection frequency of every group, by rank", height: 150),
            $"All {groups.Count} groups. Never selected: {groups.Count(group => group.Frequency == 0)}.");
    }
}
