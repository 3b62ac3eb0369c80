using OxyPlot;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Plots;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>The cross-validation curve, the three rules, and the error across repeats.</summary>
internal static class ErrorSection
{
    /// <summary>Where the errors span more than this ratio, a linear axis would flatten the part that decides.</summary>
    private const double RatioForLogScale = 20;

    public static Html Of(JobResults results)
    {
        var analysis = results.Analysis;
        if (analysis.Validation is not { } validation)
        {
            return Html.Empty;
        }

        var (options, errorName) = (validation.Options, results.Family.Words.Error);
        var heldOut = HeldOutPlots.Of(results);
        var spread = options.Repeats == 1 ? Html.Empty : RepeatsPlot.Of(Strips(analysis, validation), errorName);
        if (!analysis.HasPath())
        {
            return options.Repeats == 1 && analysis.HeldOut is null
                ? Html.Empty
                : Layout.Section("error", "Prediction error", $"{spread}{heldOut}");
        }

        Html repeats = options.Repeats > 1 ? $", averaged over {options.Repeats} repeats" : Html.Empty;
        var curve = Layout.Figure(
            CurvePlot(analysis, validation, errorName),
            $"The {options.Folds}-fold error{repeats}. The band is ± one standard error of a single repeat. "
            + $"The level line is the null model.");
        var meanings = Layout.Note($"""
            <code>min</code> has the lowest error. <code>paired</code> takes the largest λ whose excess over that is within the standard
            error of the fold-by-fold difference, and <code>1se</code> the largest within the best error's own standard error.
            <code>paired</code> never goes beyond <code>1se</code>. The model uses <code>{options.Rule.Word()}</code>.
            """);
        var columns = Layout.Columns(curve, $"{RuleTable(analysis, validation)}{meanings}{spread}");
        return Layout.Section("error", "Prediction error", $"{columns}{heldOut}");
    }

    private static Html CurvePlot(Analysis analysis, CrossValidation validation, string errorName)
    {
        var (curve, nullError) = (validation.Curve, validation.NullError);
        var (steps, lowest) = (LambdaChart.Steps(analysis), curve.Error.Min());
        var isLogarithmic = lowest > 0 && Math.Max(nullError, curve.Error.Max()) > RatioForLogScale * lowest;
        var (line, band) = (new DataPoint[steps.Length], new DataPoint[2 * steps.Length]);
        var (bottom, top) = (nullError, nullError);
        for (var index = 0; index < steps.Length; index++)
        {
            var step = steps[index];
            var (lambda, error, margin) = (analysis.Path[step].Lambda, curve.Error[step], curve.StandardError[step]);
            var lower = Math.Max(error - margin, isLogarithmic ? lowest / 10 : 0);
            (line[index], band[index], band[^(index + 1)]) = (new(lambda, error), new(lambda, error + margin), new(lambda, lower));
            (bottom, top) = (Math.Min(bottom, lower), Math.Max(top, error + margin));
        }

        var chart = LambdaChart.Create(analysis, isLogarithmic
            ? Scales.Logarithmic($"{errorName} (log scale)", bottom / 1.3, top * 1.3)
            : Scales.Linear(errorName, bottom, top));
        chart.Area(band, Palette.Band);
        chart.Horizontal(nullError);
        chart.Line(line, Palette.Blue);
        for (var index = 0; index < Rules.All.Count; index++)
        {
            var (rule, step) = (Rules.All[index], curve.Step(Rules.All[index]));
            chart.Mark(analysis.Path[step].Lambda, rule.Word(), Palette.Of(rule), row: 5.2 - index);
            chart.Dots([new(analysis.Path[step].Lambda, curve.Error[step])], Palette.Of(rule), 3.5);
        }

        return chart.ToSvg("Cross-validation error against lambda, with its standard error and the three rules", height: 320);
    }

    private static Html RuleTable(Analysis analysis, CrossValidation validation)
    {
        var (curve, nested) = (validation.Curve, validation.NestedErrors);
        Html Row(SelectionRule rule)
        {
            var step = curve.Step(rule);
            Html nestedCell = nested is null ? Html.Empty : $"<td>{Format.Number(nested[rule].Average())}</td>";
            return $"<tr class=\"{(rule == validation.Options.Rule ? "chosen" : "")}\">"
                + $"<td>{Palette.Swatch(Palette.Of(rule))}{rule.Word()}</td>"
                + $"<td>{Format.Number(analysis.Path[step].Lambda)}</td><td>{analysis.SelectedGroups(analysis.Path[step]).Count()}</td>"
                + $"<td>{Format.Number(curve.Error[step])}</td><td>{Format.Number(curve.StandardError[step], 2)}</td>{nestedCell}</tr>";
        }

        Html nestedHeading = nested is null ? Html.Empty : $"<th>nested error</th>";
        Html[] rows = [Row(Rules.All[0]), Row(Rules.All[1]), Row(Rules.All[2])];
        return Layout.Table($"<th>rule</th><th>λ</th><th>groups</th><th>error</th><th>s.e.</th>{nestedHeading}", rows);
    }

    private static List<Strip> Strips(Analysis analysis, CrossValidation validation)
    {
        if (!analysis.HasPath())
        {
            return [new Strip("", Palette.Blue, validation.RepeatErrors)];
        }

        var strips = new List<Strip>();
        foreach (var rule in Rules.All)
        {
            strips.Add(new Strip(rule.Word(), Palette.Of(rule), validation.Curve.RepeatErrors(validation.Curve.Step(rule))));
            if (validation.NestedErrors is { } nested)
            {
                strips.Add(new Strip("nested " + rule.Word(), Palette.Of(rule), [.. nested[rule]]));
            }
        }

        return strips;
    }
}
