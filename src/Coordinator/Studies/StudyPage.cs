using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>A study's report.html: the paper's plots of each metric by size, and of the coefficient functions.</summary>
internal sealed class StudyPage(Study study, IReadOnlyList<StudyCell> cells)
{
    /// <summary>The methods at one size stand side by side, across this share of the way to the next.</summary>
    private const double Dodge = 0.4;

    private const double PanelWidth = 320, PanelHeight = 220;

    public string Render(IReadOnlyList<Diagnostic> warnings, string command)
    {
        var table = Layout.Table(StudyFiles.Rows(cells));
        var error = study.Family.HasAdditiveNoise
            ? "The noise alone gives an MSPE of 1."
            : "The deviance is that of a new dataset of the same design.";
        var note = Layout.Note($"""
            Means over the replications, with one standard error either way. All methods get the same datasets and folds.
            Higher is better for Youden's J and the MCC, and lower for the rest. {error}
            """);
        return Page.Document($"{study.Scenario} design · VGPenCR study", $"""
            <header><b>VGPenCR study</b></header>
            <h1>{Wording.Count(study.Specs.Count, "method")} on the {StudyFiles.Subject(study)}</h1>
            {Legend()}<div class="panels">{Html.Join(Measure.In(cells).Select(MeasurePanel))}</div>{note}{Page.Warnings(warnings)}
            {Layout.Section("summary", "The same in numbers", table)}{Curves()}
            {Layout.Section("command", "Reproduce this study", $"<pre>{command}</pre>")}
            """);
    }

    private int PlaceOf(MethodSpec spec) => study.Specs.TakeWhile(other => other != spec).Count();

    private OxyColor ColourOf(MethodSpec spec) => Palette.Line(PlaceOf(spec));

    private Html Legend() => Palette.Legend(study.Specs.Select(spec => spec.Label));

    private Html MeasurePanel(Measure measure)
    {
        (double Low, double Mean, double High) Bar(StudyCell cell)
        {
            var (mean, error) = measure.Over(cell);
            var margin = double.IsNaN(error) ? 0 : error;
            return (measure.SpansDecades ? Math.Max(mean - margin, mean / 10) : mean - margin, mean, mean + margin);
        }

        var drawn = cells.Where(cell => !double.IsNaN(Bar(cell).Mean)).ToList();
        var (least, greatest) = (drawn.Min(cell => Bar(cell).Low), drawn.Max(cell => Bar(cell).High));
        var sizes = Scales.Rows("size", [.. study.Sizes.Select(size => $"{size}")]);
        (sizes.StartPosition, sizes.EndPosition, sizes.MajorGridlineStyle) = (0, 1, LineStyle.None);
        var chart = new Chart(sizes, measure.SpansDecades && least > 0 && greatest > 10 * least
            ? Scales.Logarithmic(measure.Title + " (log scale)", least / 1.3, greatest * 1.3)
            : Scales.Linear(measure.Title, least, greatest));
        foreach (var series in drawn.GroupBy(cell => cell.Spec))
        {
            var (colour, shift) = (ColourOf(series.Key), Dodge * (((PlaceOf(series.Key) + 0.5) / study.Specs.Count) - 0.5));
            double X(StudyCell cell) => study.Sizes.Count(size => size < cell.Size) + shift;
            DataPoint[] means = [.. series.Select(cell => new DataPoint(X(cell), Bar(cell).Mean))];
            chart.Line(means, colour, 1.2);
            chart.Dots(means, colour);
            foreach (var cell in series)
            {
                chart.Line([new(X(cell), Bar(cell).Low), new(X(cell), Bar(cell).High)], colour, 1.2);
            }
        }

        return $"<figure>{chart.ToSvg($"{measure.Title} of each method, by size", PanelHeight, PanelWidth)}</figure>";
    }

    private Html Curves()
    {
        var panels = cells.Where(cell => cell.Size == study.Sizes[^1])
            .SelectMany(cell => cell.Scores[0].Curves, (cell, curve) => (cell.Spec, Curve: curve))
            .GroupBy(entry => entry.Curve.Covariate, (_, fits) => CurvePanel([.. fits]))
            .ToList();
        var note = Layout.Note($"""
            From the first replication at size {study.Sizes[^1]}. The dashed line is the true function, and the numbers are
            each method's integrated squared error. A covariate that a method dropped has the function 0.
            """);
        return panels.Count == 0
            ? Html.Empty
            : Layout.Section("curves", "Coefficient functions", $"{Legend()}<div class=\"panels\">{Html.Join(panels)}</div>{note}");
    }

    private Html CurvePanel((MethodSpec Spec, CoefficientCurve Curve)[] fits)
    {
        static IEnumerable<DataPoint> Points(double[] values) =>
            CoefficientCurve.Times.Zip(values, (time, value) => new DataPoint(time, value));

        var (name, truth) = ($"x{fits[0].Curve.Covariate}", fits[0].Curve.Truth);
        double[] all = [.. truth, .. fits.SelectMany(fit => fit.Curve.Values)];
        var chart = new Chart(Scales.Linear("t", 0, CoefficientCurve.Times[^1], margin: 0), Scales.Linear(null, all.Min(), all.Max()));
        Array.ForEach(fits, fit => chart.Line(Points(fit.Curve.Values), ColourOf(fit.Spec), 1.5));
        chart.Line(Points(truth), Palette.Ink, 1.5, LineStyle.Dash);
        var errors = fits.Select(Html (fit) =>
            $"<span class=\"name\"><span>{Palette.Swatch(ColourOf(fit.Spec))}{fit.Curve.IntegratedSquaredError:0.00}</span></span>");
        return Layout.Figure(
            chart.ToSvg($"The estimated and the true coefficient function of {name}", PanelHeight, PanelWidth),
            $"<b>{name}</b> {Html.Join(errors, " ")}");
    }
}
