using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Tabular.Effects;

namespace VgpencrCluster.Coordinator.Inference;

/// <summary>The report of <c>infer</c>.</summary>
internal static class InferencePage
{
    private const int MostGroups = 100, RunnersUp = 10, MostNames = 12, MostPanels = 24;

    public static string Render(InferenceResults results)
    {
        var (design, findings) = (results.Design, results.Findings);
        Html dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped} dropped)" : Html.Empty;
        Html clusters = results.Clusters is { } count ? $" in {Wording.Count(count, "cluster")}" : Html.Empty;
        Html label = design.Event is { } level ? $"; the event is {Html.Name(level)}" : Html.Empty;
        return Page.Document($"{Format.Shortened(design.ResponseName)} · VGPenCR inference", $"""
            <header><b>VGPenCR inference</b> · <bdi>{Format.Shortened(Path.GetFileName(results.Source))}</bdi> ·
            {Wording.Count(findings.Data.RowCount, "row")}{dropped}{clusters} · {Wording.Count(design.Layout.Columns, "column")} in
            {Wording.Count(design.Groups.Count, "group")} ·
            {results.Family.Word} family{StrataWording.Of(results.Family, results.Findings.Data)}{label} ·
            {findings.Options.Fit.Prior.InLowerCase()} prior</header>
            {Finding(results)}{Page.Warnings(results.Warnings)}{SetsSection.Of(results.Sets, results.Percent)}
            {ForestPlot.Contrasts(results)}{ForestPlot.Of(results)}{Curves(results)}{Tests(results)}
            {ReportPage.Reproduction(results.Command)}
            """);
    }

    private static Html Finding(InferenceResults results)
    {
        var (findings, pool) = (results.Findings, results.Ranked.Count());
        var significant = results.Ranked.Where(findings.IsSignificant).ToList();
        var response = Html.Name(results.Design.ResponseName);
        var (sets, hidden) = (results.Sets.Sets.Count, results.Sets.Sets.Count(set => !set.Groups.Any(findings.IsSignificant)));
        Html headline = pool == 0 ? Html.Of($"Intervals for {response}")
            : hidden > 0 && significant.Count == 0 ? Html.Of($"{Wording.Count(sets, "credible set")} of groups for {response}")
            : hidden > 0 ? Html.Of($"{Wording.Count(sets, "credible set")} and {Wording.Count(significant.Count, "significant group")} "
                + $"for {response}")
            : significant.Count == 0 ? Html.Of($"No group of {pool} is significant for {response}")
            : $"{significant.Count} of {Wording.Count(pool, "group")} {(significant.Count == 1 ? "is" : "are")} significant for {response}";
        var names = Html.Join(significant.Take(MostNames).Select(group => Html.Name(results.Design.Groups[group].Name)), " ");
        Html more = significant.Count > MostNames ? $" and {significant.Count - MostNames} more" : Html.Empty;
        Html list = significant.Count > 0 ? $"<p><b>Significant,</b> with p ≤ {results.Threshold}: {names}{more}</p>" : Html.Empty;
        Html kept = findings.AdjustedFor is { } count
            ? $"<p>The kept terms are adjusted for each other and for {count} of the {Wording.Count(pool, "other group")}.</p>"
            : Html.Empty;
        Html rows = results.Clusters is null
            ? Html.Of($"Rows are taken to be independent. If a subject has several, give <code>--fold-by</code>.")
            : $"Clusters are taken to be independent, and the rows within one need not be.";
        Html inSets = hidden == 0 ? Html.Empty
            : $"<p><b>{Wording.Count(sets, "effect")}</b> can be placed in <a href=\"#sets\">sets of groups</a>. In {hidden} of them no "
                + $"group is significant, as a group is tested beside those that resemble it.</p>";
        Html found = $"""
            <h3>What was found</h3>{inSets}{list}{kept}
            <p>Groups were selected on one half of the rows and tested on the other, {Wording.Count(results.Splits.Repeats, "time")}.
            Their p-values are family-wise: the chance that any group without an effect passes is at most {results.Threshold}.</p>
            """;
        Html caution = $"""
            <h3>What it does not show</h3><p>A group that is not significant may well matter. The test is strict, and correlated groups
            hide each other. A significant one adds to the other terms of this formula, which does not make it a cause. {rows}</p>
            """;
        return $"<section id=\"finding\"><h1>{headline}</h1>\n{Layout.Columns(found, caution)}</section>\n";
    }

    private static Html Curves(InferenceResults results)
    {
        var bands = results.Intervals.Bands.Where(band => band.Effects.Any(effect => double.IsFinite(effect.Upper - effect.Lower)))
            .OrderBy(band => results.Findings.PValues[band.Group]).ToList();
        Html rest = bands.Count > MostPanels ? $" These are {MostPanels} of {bands.Count}; <code>curves.csv</code> has all." : Html.Empty;
        var note = Layout.Note(
            $"A curve is the term's {results.Family.Words.Ratio ?? "difference"} against the value in its caption, and is not shrunk. "
            + $"A band holds the true curve at each point with {results.Percent} confidence, not at all points at once.{rest}");
        string PlaceOf(Band band) => results.Intervals.Columns.First(entry => entry.Group == band.Group).At;
        var panels = Html.Join(bands.Take(MostPanels)
            .Select(band => Panel(results.Design.Groups[band.Group].Name, PlaceOf(band), band, results.Family.Words.Ratio)));
        return bands.Count == 0 ? Html.Empty : Layout.Section("curves", "Curves", $"<div class=\"panels\">{panels}</div>{note}");
    }

    private static Html Panel(string name, string at, Band band, string? ratio)
    {
        var points = band.Points.Where(point => double.IsFinite(point.Effect.Upper - point.Effect.Lower)).ToList();
        List<DataPoint> Line(Func<Interval, double> part) => points.ConvertAll(point => new DataPoint(point.Value, part(point.Effect)));
        List<DataPoint> outline = [.. Line(effect => effect.Lower), .. Enumerable.Reverse(Line(effect => effect.Upper))];
        var title = band.Curve.IsCoefficientFunction ? "coefficient" : ratio ?? "difference";
        var heights = outline.Select(point => point.Y).Append(0).ToList();
        var chart = new Chart(
            Scales.Linear(null, band.Points[0].Value, band.Points[^1].Value, margin: 0),
            title == ratio
                ? Scales.Ratios(title, heights.Min(), heights.Max(), 0.08)
                : Scales.Linear(title, heights.Min(), heights.Max(), 0.08));
        chart.Area(outline, Palette.Band);
        chart.Horizontal(0);
        chart.Line(Line(effect => effect.Estimate), Palette.Blue);
        var plot = chart.ToSvg($"The {title} of {Format.Shortened(name)}, with its band", height: 170, width: 310);
        Html against = band.Curve.IsCoefficientFunction ? Html.Empty : $", against {band.Reference:G6}";
        return Layout.Figure(
            $"<h3>{Html.Name(name)}</h3>{plot}", $"{Html.Name(band.Scale.Label)}{against}{(at.Length > 0 ? ", " + at : "")}");
    }

    private static Html Tests(InferenceResults results)
    {
        var (findings, groups) = (results.Findings, results.Design.Groups);
        var leading = results.Ranked.Take(results.Ranked.Count(findings.IsSignificant) + RunnersUp);
        var listed = results.Kept.Concat(leading).Take(MostGroups).ToList();
        var numbers = results.Sets.Numbers;
        bool IsFound(int group) => Findings.IsSignificant(results.ShownPValue(group), findings.Level) || numbers.ContainsKey(group);
        string Remark(int group) => groups[group].IsKept ? " (kept)" : numbers.TryGetValue(group, out var set) ? $" (set {set})" : "";
        var rows = listed.Select(Html (group) =>
            $"<tr class=\"{(IsFound(group) ? "" : "dropped")}\"><td>{Html.Name(groups[group].Name)}{Remark(group)}</td>"
            + $"<td>{InferenceResults.PValue(results.ShownPValue(group))}</td><td>{Format.Percent(findings.Frequencies[group])}"
            + $"<span class=\"bar\"><i style=\"width:{100 * findings.Frequencies[group]:0.#}%\"></i></span></td></tr>");
        Html kept = results.Kept.Any()
            ? $" A kept group has its own p, from one test on all rows; <code>significance.csv</code> also has a family-wise one."
            : Html.Empty;
        Html rest = listed.Count < groups.Count
            ? $" For the other {groups.Count - listed.Count}, see <code>significance.csv</code>."
            : Html.Empty;
        var note = Layout.Note($"A frequency is the share of the halves that select the group. It is no test: noise can have a high one."
            + $"{kept}{rest}");
        return Layout.Section("tests", "Tests", $"{Layout.Table($"<th>group</th><th>p</th><th>frequency</th>", rows)}{note}");
    }
}
