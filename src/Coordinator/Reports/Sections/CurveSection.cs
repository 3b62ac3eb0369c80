using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Formulas;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The fitted functions of the model's spline, polynomial and varying-coefficient terms.</summary>
internal static class CurveSection
{
    private const int MostPanels = 12;

    public static Html Of(JobResults results, List<RankedGroup> groups)
    {
        if (results.Analysis.Model is not { } model)
        {
            return Html.Empty;
        }

        var (data, panels, count) = (results.Analysis.Data, Html.Empty, 0);
        var (hasEffects, hasCoefficients) = (false, false);
        foreach (var group in groups)
        {
            var coefficients = data.Groups.Part<double>(model.Coefficients, group.Index);
            if (group.IsSelected && results.Design.Curve(group.Index, coefficients) is { } curve && ++count <= MostPanels)
            {
                var mean = Core.Kernels.Vectors.Dot(coefficients, data.Groups.Part<double>(data.Means, group.Index));
                panels.Add(Panel(group.Name, curve, curve.IsCoefficientFunction ? 0 : mean));
                hasEffects |= !curve.IsCoefficientFunction;
                hasCoefficients |= curve.IsCoefficientFunction;
            }
        }

        Html effects = hasEffects
            ? $"An effect is that term's part of the prediction, centred to average 0 over the rows; it leaves out any interactions. "
            : Html.Empty;
        Html slopes = hasCoefficients ? $"A coefficient is the change in the response for one unit of the covariate. " : Html.Empty;
        Html rest = count > MostPanels ? $" These are the first {MostPanels} of {count}." : Html.Empty;
        var note = Layout.Note($"{effects}{slopes}Each plot has its own scale. The curves are shrunk towards 0 and carry no confidence "
            + $"bands; their ends may rest on few rows.{rest}");
        return count == 0 ? Html.Empty : Layout.Section("curves", "Fitted curves", $"<div class=\"panels\">{panels}</div>{note}");
    }

    private static Html Panel(string name, TermCurve curve, double centre)
    {
        var points = curve.X.Zip(curve.Y, (x, y) => new DataPoint(x, y - centre));
        var title = curve.IsCoefficientFunction ? "coefficient" : "effect";
        var (least, greatest) = (Math.Min(0, curve.Y.Min() - centre), Math.Max(0, curve.Y.Max() - centre));
        var chart = new Chart(Scales.Linear(null, curve.X[0], curve.X[^1], margin: 0), Scales.Linear(title, least, greatest, 0.08));
        chart.Horizontal(0);
        chart.Line(points, Palette.Blue);
        var plot = chart.ToSvg($"The fitted {title} of {Format.Shortened(name)}", height: 170, width: 310);
        return Layout.Figure($"<h3>{Html.Name(name)}</h3>{plot}", Html.Name(curve.Variable));
    }
}
