using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Reports.Sections;
using VgpencrCluster.Core.Analyses.Assessing;

namespace VgpencrCluster.Coordinator.Assessing;

/// <summary>The report of <c>assess</c>.</summary>
internal static class AssessmentPage
{
    private const int MostTimes = 12;

    public static string Render(AssessmentResults results)
    {
        var (response, observed) = (results.Design.ResponseName, results.Observed);
        Html label = observed.Event is { } level ? $"; the event is {Html.Name(level)}" : Html.Empty;
        var plots = new HeldOutPlots(results.Family, observed.Rows.AsHeldOut(), response, row => observed.TableRows[row] + 1);

        // Odds that are relative within a set give no curve across sets.
        var pictures = results.Family.IsConditional
            ? Html.Empty
            : Layout.Section("predictions", "Predictions and outcomes", plots.OfOneModel());
        return Page.Document($"{Format.Shortened(response)} · VGPenCR assessment", $"""
            <header><b>VGPenCR assessment</b> · <bdi>{Format.Shortened(results.Source)}</bdi> · {results.Counts} ·
            {results.Family.Word} family{label}</header>
            {Finding(results)}{Page.Warnings(results.Warnings)}{pictures}
            {Survival(results)}{ReportPage.Reproduction(results.Command)}
            """);
    }

    private static Html Finding(AssessmentResults results)
    {
        var (performance, words) = (results.Performance, results.Family.Words);
        var (slope, intercept) = (performance.Slope, performance.Intercept ?? default);
        var ofSlope = double.IsNaN(slope.Lower) ? "These rows give no interval for the slope."
            : slope.Upper <= 0 ? "The slope is below 0: higher predictions go with lower outcomes here."
            : slope.Upper < 1 ? "The slope is below 1: the predictions differ more than these rows' outcomes do."
            : slope.Lower > 1 ? "The slope is above 1: the predictions differ less than these rows' outcomes do."
            : "The slope's interval holds 1, where predictions differ as much as they should.";
        var ofIntercept = performance.Intercept is null ? "Matched sets have no intercept."
            : double.IsNaN(intercept.Lower) ? "They give none for the intercept."
            : intercept.Upper < 0 ? "The intercept is below 0: on the whole, the model predicts too much."
            : intercept.Lower > 0 ? "The intercept is above 0: on the whole, the model predicts too little."
            : "The intercept's interval holds 0, where the model is right on the whole.";
        var ratio = results.Family.HasBaselineHazard && double.IsFinite(intercept.Value)
            ? $" There were {Format.Number(Math.Exp(intercept.Value))} times as many events as it expects."
            : "";
        var units = results.Clusters is not null ? "Clusters" : results.Family.IsConditional ? "Sets" : "Rows";
        var note = Layout.Note($"Fitted to these rows, a model without columns has the {words.Error} "
            + $"{Format.Number(performance.NullError, 4)}.");
        Html meaning = $"""
            <h3>Calibration</h3><p>{ofSlope} {ofIntercept}{ratio}</p>
            <h3>What it does not show</h3><p>The figures are fair only if the model was fitted without these rows. The intervals are those
            of this one model, and leave out how another training set would change it. {units} are taken to be independent.</p>
            """;
        Html table = $"{Layout.Table(results.FigureRows(value => Format.Number(value)))}{note}";
        return $"<section id=\"finding\"><h1>The model of {Html.Name(results.Design.ResponseName)} on "
            + $"{Wording.Count(results.Rows, "new row")}</h1>\n{Layout.Columns(table, meaning)}</section>\n";
    }

    private static Html Survival(AssessmentResults results)
    {
        if (results.Survival.Count == 0)
        {
            return Html.Empty;
        }

        var panels = results.Survival.Where(point => point.Group > 0 && double.IsFinite(point.Observed.Value))
            .GroupBy(point => point.Time).Take(MostTimes).Select(points => Panel(points.Key, [.. points]));
        var note = Layout.Note($"The rows are in groups by predicted risk, each with its Kaplan-Meier estimate and a {results.Percent} "
            + $"interval. Predictions that can be taken at their word lie on the dashed line.");
        return Layout.Section("calibration", "Calibration of survival",
            $"{Layout.Table(results.SurvivalRows(value => $"{value:F3}"))}<div class=\"panels\">{Html.Join(panels)}</div>{note}");
    }

    private static Html Panel(double time, List<SurvivalPoint> points)
    {
        var values = points
            .SelectMany(point => (double[])[point.Predicted, point.Observed.Value, point.Observed.Lower, point.Observed.Upper])
            .Where(double.IsFinite).ToList();
        var (least, greatest) = (values.Min(), values.Max());
        var chart = new Chart(Scales.Linear("predicted survival", least, greatest), Scales.Linear("observed survival", least, greatest));
        chart.Line([new(least, least), new(greatest, greatest)], Palette.Grey, 1.2, LineStyle.Dash);
        foreach (var point in points.Where(point => double.IsFinite(point.Observed.Lower)))
        {
            chart.Line([new(point.Predicted, point.Observed.Lower), new(point.Predicted, point.Observed.Upper)], Palette.Faint);
        }

        var dots = points.ConvertAll(point => new DataPoint(point.Predicted, point.Observed.Value));
        chart.Line(dots, Palette.Blue, 1.2);
        chart.Dots(dots, Palette.Blue);
        var plot = chart.ToSvg($"Observed against predicted survival at time {time:G6}", height: 280, width: 310);
        return Layout.Figure($"<h3>At time {time:G6}</h3>{plot}", $"{Wording.Count(points.Count, "group")}");
    }
}
