using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Reports.Sections;
using VgpencrCluster.Coordinator.Results;

namespace VgpencrCluster.Coordinator.Reports;

/// <summary>Writes report.html: one page with no script, which loads nothing, and whose size does not grow with the job.</summary>
internal static class ReportPage
{
    /// <summary>Compiles the plotting code, which is most of a small report's time. Any thread may call it while the job runs.</summary>
    public static void WarmUp() => Chart.DrawSample();

    public static string Render(JobResults results)
    {
        var (groups, data) = (GroupRanking.Of(results), results.Analysis.Data);
        var dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped:N0} dropped)" : "";
        var method = results.Method == Core.Estimation.Methods.Method.Vgpencr.Name ? "" : $" · fitted by {results.Method}";
        var screened = results.Analysis is { WorkingSet: { } set, Background: null }
            ? $" · screened posterior, fitted on a working set of {Wording.Count(set.Length, "group")}"
            : "";
        var (terms, effects) = (results.Analysis.Model is { } model ? FittedTerm.Of(results, model, groups) : [], new MainEffects(results));
        return Page.Document($"{Format.Shortened(results.Design.ResponseName)} · VGPenCR report", $"""
            <header><b>VGPenCR report</b>{method} · <bdi>{Format.Shortened(Path.GetFileName(results.Source))}</bdi> ·
            {Wording.Count(data.RowCount, "row")}{dropped} ·
            {Wording.Count(results.Design.TreatmentCoded.Layout.Columns, "column")} in
            {Wording.Count(data.Groups.Count, "group")}{screened}{Settings(results)}</header>
            {FindingSection.Of(results, groups)}{Page.Warnings(results.Warnings)}{ErrorSection.Of(results)}
            {GroupSection.Of(results.Analysis, groups)}{PathSection.Of(results.Analysis, groups)}
            {CoefficientSection.Of(results, terms, effects)}{new TermSection(results, terms, effects).Render()}
            {RunSection.Of(results)}{Reproduction(results.Command)}
            """);
    }

    private static Html Settings(JobResults results)
    {
        var fit = results.Analysis.Options.Fit;
        Html family = fit.Family.WordUnlessDefault is { } word ? $" · {word} family" : Html.Empty;
        Html ties = fit.Family.Ties is { } way ? $", with {way.ToString()}'s ties" : Html.Empty;
        Html events = results.Events is { } count ? $" · {Wording.Count(count, "event")}" : Html.Empty;
        Html label = results.Design.Event is { } level ? $"; the event is {Html.Name(level)}" : Html.Empty;
        Html prior = fit.Method.Takes(UserOption.Prior) ? $" · {fit.Prior.InLowerCase()} prior" : Html.Empty;
        return $"{family}{StrataWording.Of(fit.Family, results.Analysis.Data)}{ties}{events}{label}{prior}";
    }

    public static Html Reproduction(string command)
    {
        var version = typeof(ReportPage).Assembly.GetName().Version!.ToString(3);
        var note = Layout.Note($"Made by vgpencr {version}. The same data and command give the same results, on any number of workers.");
        return Layout.Section("command", "Reproduce this run", $"<pre>{command}</pre>{note}");
    }
}
