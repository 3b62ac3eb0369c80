using System.Text;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Models;
using VgpencrCluster.Core.Tables;
using VgpencrCluster.Core.Validation;
using VgpencrCluster.Core.Work;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Writes a job's result folder. Users script against these names and columns: add to them, but never change them.</summary>
internal static class ResultFiles
{
    private const string Intercept = "(Intercept)";

    public static void Write(JobResults results, ResultFolder folder)
    {
        var analysis = results.Analysis;
        if (analysis.Validation is { } validation)
        {
            folder.WriteCsv("cv_curve.csv", csv => WriteCurve(csv, analysis, validation.Curve));
            folder.WriteCsv("repeats.csv", csv => WriteRepeats(csv, validation));
        }
        else
        {
            folder.WriteCsv("path.csv", csv => WriteCurve(csv, analysis, null));
            folder.WriteCsv("path_coefficients.csv", csv => WritePathCoefficients(csv, results));
        }

        if (analysis.Model is { } model)
        {
            var saved = new Model(
                results.Design, model.Intercept, model.Coefficients, results.Method, model.Lambda, analysis.CredibleLevel(model));
            folder.WriteCsv("selection.csv", csv => WriteSelection(csv, results, model));
            folder.WriteCsv("coefficients.csv", csv => WriteCoefficients(csv, results, model));
            folder.Write("model.json", stream => ModelFile.Write(saved, stream));
        }

        folder.WriteCsv("timings.csv", csv => WriteTimings(csv, results.Run));
        folder.WriteText("report.html", ReportPage.Render(results));

        // Last, so that a script may take it as the sign that the others are there.
        folder.Write("summary.json", stream => SummaryFile.Write(results, stream));
    }

    public static void WriteCsv(this ResultFolder folder, string name, Action<CsvOutput> write) => folder.Write(name, stream =>
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false));
        write(new CsvOutput(text));
    });

    private static void WriteCurve(CsvOutput csv, Analysis analysis, Curve? curve)
    {
        string[] errors = curve is null ? [] : ["error", "se"];
        csv.Header(["step", "lambda", .. errors, "selected", "credible_level"]);
        foreach (var (step, solution) in analysis.Path.Index())
        {
            csv.Number(step + 1).Number(solution.Lambda);
            if (curve is not null)
            {
                csv.Number(curve.Error[step]).Number(curve.StandardError[step]);
            }

            csv.Number(analysis.SelectedGroups(solution).Count()).Number(analysis.CredibleLevel(solution)).EndRow();
        }
    }

    private static void WriteRepeats(CsvOutput csv, CrossValidation validation)
    {
        var rules = validation.NestedErrors is null ? [] : Rules.All;
        csv.Header(["repeat", "error", .. rules.Select(rule => "nested_" + rule.Word())]);
        foreach (var (repeat, error) in validation.RepeatErrors.Index())
        {
            csv.Number(repeat + 1).Number(error);
            foreach (var rule in rules)
            {
                csv.Number(validation.NestedErrors![rule][repeat]);
            }

            csv.EndRow();
        }
    }

    private static void WriteSelection(CsvOutput csv, JobResults results, Solution model)
    {
        var analysis = results.Analysis;
        csv.Header("group", "size", "frequency", "selected", "norm");
        foreach (var (index, group) in results.Design.Groups.Index())
        {
            csv.Text(group.Name).Number(group.ColumnNames.Count).Number(analysis.Validation?.Frequencies[index] ?? double.NaN)
                .Text(analysis.Data.Groups.IsSelected(model.Coefficients, index) ? "true" : "false")
                .Number(analysis.Norm(model, index)).EndRow();
        }
    }

    private static void WriteCoefficients(CsvOutput csv, JobResults results, Solution model)
    {
        csv.Header("group", "column", "coefficient");
        foreach (var (group, column, coefficient) in Coefficients(results, model))
        {
            csv.Text(group).Text(column).Number(coefficient).EndRow();
        }
    }

    private static void WritePathCoefficients(CsvOutput csv, JobResults results)
    {
        csv.Header("step", "group", "column", "coefficient");
        foreach (var (step, solution) in results.Analysis.Path.Index())
        {
            var shown = Coefficients(results, solution).Where((entry, index) => index == 0 || entry.Value != 0);
            foreach (var (group, column, coefficient) in shown)
            {
                csv.Number(step + 1).Text(group).Text(column).Number(coefficient).EndRow();
            }
        }
    }

    private static IEnumerable<(string Group, string Column, double Value)> Coefficients(JobResults results, Solution solution) =>
        results.Design.Groups
            .SelectMany(group => group.ColumnNames, (group, column) => (Group: group.Name, Column: column))
            .Select((names, index) => (names.Group, names.Column, solution.Coefficients[index]))
            .Prepend((Intercept, Intercept, solution.Intercept));

    private static void WriteTimings(CsvOutput csv, RunRecord run)
    {
        csv.Header(
            "kind", "repeat", "fold", "inner_fold", "segment", "worker", "attempts", "resumed",
            "seconds", "moments_seconds", "posterior_seconds", "path_seconds", "scoring_seconds");
        foreach (var unit in run.Units)
        {
            var (label, seconds) = (unit.Label, unit.Seconds);
            csv.Text(label.Kind).Number(label.Repeat).Number(label.Fold).Number(label.InnerFold).Number(label.Segment)
                .Text(unit.Worker).Number(unit.Attempts).Text(unit.Resumed ? "true" : "false");
            foreach (var phase in (double[])[seconds.Total, seconds.Moments, seconds.Posterior, seconds.Path, seconds.Scoring])
            {
                csv.Number(Math.Round(phase, 6));
            }

            csv.EndRow();
        }
    }
}
