using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Writes a job's result folder. Users script against these names and columns: add to them, but never change them.</summary>
internal static class ResultFiles
{
    private const string Intercept = "(Intercept)";

    public static IReadOnlyList<string> Names { get; } =
    [
        "cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json", "summary.json", "timings.csv",
        "path.csv", "path_coefficients.csv", "model.score", "model.score.frq", ModelPathFile.Name,
    ];

    public static void Write(JobResults results, ResultFolder folder, Func<JobResults, string> renderReport)
    {
        var analysis = results.Analysis;
        Garbage.ReleaseIfWide(analysis.Data.Groups.Columns);
        if (analysis.Validation is { } validation)
        {
            folder.Write("cv_curve.csv", Curve(analysis, validation.Curve).Write);
            folder.Write("repeats.csv", Repeats(results, validation).Write);
        }
        else
        {
            folder.Write("path.csv", Curve(analysis, null).Write);
            folder.Write("path_coefficients.csv", PathCoefficients(results).Write);
        }

        if (analysis.Model is { } model)
        {
            folder.Write("selection.csv", Selection(results, model).Write);
            folder.Write("coefficients.csv", stream => WriteCoefficients(results.SavedModel!, stream));
            folder.Write("model.json", stream => ModelFile.Write(results.SavedModel!, stream));
        }

        if (SavedPath.Of(results) is { } path)
        {
            folder.Write(ModelPathFile.Name, stream => ModelPathFile.Write(path, isFrameSaved: analysis.Model is not null, stream));
        }

        if (results.Score is { Weights: [_, ..] } score)
        {
            folder.Write("model.score", score.WriteWeights);
            folder.Write("model.score.frq", score.WriteFrequencies);
        }

        if (analysis.Options.PredictsEveryRow)
        {
            folder.Write(PredictionsFile.File.Name, stream => PredictionsFile.Write(results, analysis.HeldOut!, stream));
        }

        folder.Write("timings.csv", Timings(results.Run).Write);
        folder.WriteText(Page.FileName, renderReport(results));

        // Last, so that a script may take it as the sign that the others are there.
        folder.Write("summary.json", stream => SummaryFile.Write(results, stream));
    }

    public static void WriteCoefficients(Model model, Stream stream)
    {
        var table = CsvTable.Of(Coefficients(model)).WithCoefficient();
        table = model.Family.Words.Ratio is { } ratio ? table.Number(ratio.Replace(' ', '_'), entry => Elementary.Exp(entry.Value)) : table;
        (model.Background is null ? table : table.Number("background", entry => entry.Background)).Write(stream);
    }

    private static CsvTable<int> Curve(Analysis analysis, Curve? curve)
    {
        var table = CsvTable.Of(Enumerable.Range(0, analysis.Path.Length))
            .Number("step", step => step + 1)
            .Number("lambda", step => analysis.Path[step].Lambda);
        return (curve is null ? table : table.Number("error", step => curve.Error[step]).Number("se", step => curve.StandardError[step]))
            .Number("selected", step => analysis.SelectedGroups(analysis.Path[step]).Count())
            .Number("credible_level", step => analysis.CredibleLevel(analysis.Path[step]))
            .ForEach(analysis.Validation?.Metrics ?? [], (columns, metric) =>
                columns.Number(metric.Metric.Word(), step => metric.Curve.Error[step]));
    }

    private static CsvTable<(int Index, double Item)> Repeats(JobResults results, CrossValidation validation) =>
        CsvTable.Of(validation.RepeatErrors.Index())
            .Number("repeat", repeat => repeat.Index + 1)
            .Number("error", repeat => repeat.Item)
            .ForEach(validation.NestedErrors is null ? [] : Rules.All, (table, rule) =>
                table.Number("nested_" + rule.Word(), repeat => validation.NestedErrors![rule][repeat.Index]))
            .ForEach(validation.Metrics.Select(metric => (metric.Metric, Values: results.RepeatValues(metric))), (table, column) =>
                table.Number(
                    column.Metric.Word(), repeat => repeat.Index < column.Values.Length ? column.Values[repeat.Index] : double.NaN));

    private static CsvTable<int> Selection(JobResults results, Solution model) =>
        CsvTable.Of(Enumerable.Range(0, results.Design.Groups.Count))
            .Text("group", group => results.Design.Groups[group].Name)
            .Number("size", group => results.Design.TreatmentCoded.Layout.Size(group))
            .Number("frequency", group => results.Analysis.Validation?.Frequencies[group])
            .Flag("selected", group => results.Analysis.Data.Groups.IsSelected(model.Coefficients, group))
            .Number("norm", group => results.Analysis.Norm(model, group))
            .ForEach(results.Analysis.Background is { } background ? [background.ClearGroups.ToHashSet()] : Array.Empty<HashSet<int>>(),
                (table, clear) => table.Flag("clear", clear.Contains));

    private static CsvTable<Coefficient> PathCoefficients(JobResults results) =>
        CsvTable.Of(results.Analysis.Path.SelectMany((solution, step) => Coefficients(results, solution, step)))
            .Number("step", entry => entry.Step + 1)
            .WithCoefficient();

    private static CsvTable<Coefficient> WithCoefficient(this CsvTable<Coefficient> table) =>
        table.Text("group", entry => entry.Group).Text("column", entry => entry.Column).Number("coefficient", entry => entry.Value);

    private static IEnumerable<Coefficient> Coefficients(JobResults results, Solution solution, int step)
    {
        var totals = solution.Background is null ? solution.Slopes.ToArray() : solution.Totals;
        var model = new Model(results.Design, solution.Intercept, totals, results.Method, solution.Lambda, double.NaN);
        return Coefficients(model with { Family = results.Family }, step, skipsZeros: true);
    }

    private static IEnumerable<Coefficient> Coefficients(Model model, int step = 0, bool skipsZeros = false)
    {
        model = model.Reported();
        var (design, intercept, coefficients, background) = (model.Design, model.Intercept, model.Coefficients, model.Background);
        var groups = skipsZeros ? design.Layout.Selected(((SparseVector)coefficients).Places) : Enumerable.Range(0, design.Layout.Count);
        var slopes =
            from index in groups
            from column in design.Groups[index].ColumnNames.Index()
            let place = design.Layout.Start(index) + column.Index
            where !skipsZeros || coefficients[place] != 0
            select new Coefficient(step, design.Groups[index].Name, column.Item, coefficients[place], background?[place] ?? 0);

        // A baseline hazard absorbs the intercept, and so do matched sets.
        return !model.Family.HasIntercept ? slopes : slopes.Prepend(new(step, Intercept, Intercept, intercept));
    }

    public static CsvTable<UnitRecord> Timings(RunRecord run) => CsvTable.Of(run.Units)
        .Text("kind", unit => unit.Label.Kind)
        .Number("repeat", unit => unit.Label.Repeat)
        .Number("fold", unit => unit.Label.Fold)
        .Number("inner_fold", unit => unit.Label.InnerFold)
        .Number("segment", unit => unit.Label.Segment)
        .Text("worker", unit => unit.Worker)
        .Number("attempts", unit => unit.Attempts)
        .Flag("resumed", unit => unit.Resumed)
        .Number("seconds", unit => Math.Round(unit.Seconds.Total, 6))
        .Number("moments_seconds", unit => Math.Round(unit.Seconds.Moments, 6))
        .Number("posterior_seconds", unit => Math.Round(unit.Seconds.Posterior, 6))
        .Number("path_seconds", unit => Math.Round(unit.Seconds.Path, 6))
        .Number("scoring_seconds", unit => Math.Round(unit.Seconds.Scoring, 6));

    private readonly record struct Coefficient(int Step, string Group, string Column, double Value, double Background = 0);
}
