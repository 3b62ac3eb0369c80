using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>The few lines that a finished job prints.</summary>
internal static class ResultTable
{
    private const int MostGroups = 15;
    private const int PathRows = 10;

    public static Sentence Of(JobResults results)
    {
        using var output = new Printout();
        var (analysis, data) = (results.Analysis, results.Analysis.Data);
        var dropped = results.RowsDropped > 0 ? $" ({results.RowsDropped:N0} dropped)" : "";
        var layout = results.Design.TreatmentCoded.Layout;
        var (columns, groups) = (Wording.Count(layout.Columns, "column"), Wording.Count(layout.Count, "group"));
        output.WriteLine($"{data.RowCount:N0} rows{dropped}, {columns}, {groups}");
        if (results.Design.DescribeGaps() is { } gaps)
        {
            output.WriteLine($"Missing values are marked by indicators: {gaps}");
        }

        PrintSettings(results, output);
        if (analysis is { WorkingSet: { } set, Background: null })
        {
            output.WriteLine($"Screened posterior: on all rows it was fitted on a working set of {Wording.Count(set.Length, "group")}");
        }

        if (analysis.EffectiveSampleSize is { } size)
        {
            output.WriteLine($"{analysis.Options.Fit.Sweeps:N0} sweeps, with an effective sample size of {size:N0} on all rows");
        }

        if (analysis.Validation is { } validation)
        {
            PrintRules(results, validation, output);
            PrintMetrics(results, validation, output);
        }

        if (analysis.Model is { } model)
        {
            PrintModel(results, model, output);
        }
        else
        {
            PrintPath(analysis, output);
        }

        if (results.Score?.Obstacle is { } group)
        {
            output.WriteLine();
            output.WriteLine(
                $"No score file for PLINK was written: {Wording.Quote(group)} does more with a variant than weight its count.");
        }

        return output.Text;
    }

    private static void PrintSettings(JobResults results, TextWriter output)
    {
        var fit = results.Analysis.Options.Fit;
        if (fit.Family.WordUnlessDefault is { } family)
        {
            var ties = fit.Family.Ties is { } way ? $", {way}'s ties" : "";
            var label = results.Design.Event is { } level ? $"; the event is {Wording.Quote(level)}" : "";
            var events = results.Events is { } count ? $", {Wording.Count(count, "event")}{label}" : "";
            output.WriteLine($"Family {family}{StrataWording.Of(fit.Family, results.Analysis.Data)}{ties}{events}");
        }

        if (fit.Prior == PriorKind.Adaptive)
        {
            output.WriteLine("Adaptive prior: its scale was learnt from the data");
        }

        if (fit.HasBackground)
        {
            output.WriteLine("Hybrid prior: every column has a small effect, and a group is selected if it stands out from those");
        }
    }

    private static void PrintMetrics(JobResults results, CrossValidation validation, TextWriter output)
    {
        if (results.Family == Family.Gaussian)
        {
            return;
        }

        output.WriteLine();
        output.WriteLine($"The error is the held-out {results.Family.Words.Error}. The null model has {validation.NullError:G5}.");
        if (results.Metrics.Select(entry => $"{entry.Metric.Title()} {entry.Spread.Mean:F3}").ToList() is [_, ..] metrics)
        {
            var which = results.Analysis.IsInBlocks && validation.Options.Repeats > 1 ? " of the first repeat" : "";
            output.WriteLine($"On held-out rows{which}{(validation.Options.IsNested ? ", nested" : "")}: {string.Join(", ", metrics)}");
        }
    }

    private static void PrintRules(JobResults results, CrossValidation validation, TextWriter output)
    {
        var (analysis, options, curve, nested) = (results.Analysis, validation.Options, validation.Curve, validation.NestedErrors);
        var strata = results.IsStratifiedOnEvent ? ", stratified on the event"
            : analysis.Data.Items.Kind == FoldKind.Sets ? ", with each set in one fold"
            : "";
        var nesting = analysis.Options.HasInnerFolds ? $", nested with {options.InnerFolds:N0} inner folds" : "";
        output.WriteLine($"{options.Repeats:N0} x {options.Folds:N0}-fold cross-validation{strata}{nesting}");
        if (analysis.BlockCheck is { IsSmall: true } check)
        {
            output.WriteLine($"Folds were fitted from blocks of rows; a check put the curve within {check.Share:G2} standard errors");
        }

        List<string[]> rows = [["rule", "step", "lambda", "groups", "error", "se", "median", "iqr",
            .. nested is null ? [] : new[] { "nested median", "nested iqr" }]];
        foreach (var rule in Rules.All)
        {
            var step = curve.Step(rule);
            rows.Add(
            [
                rule.Word() + (rule == options.Rule ? " *" : ""), $"{step + 1}", $"{analysis.Path[step].Lambda:G4}",
                $"{analysis.SelectedGroups(analysis.Path[step]).Count():N0}", $"{curve.Error[step]:G5}", $"{curve.StandardError[step]:G3}",
                .. MedianAndIqr(Spread.Of(curve.RepeatErrors(step))), .. nested is null ? [] : MedianAndIqr(Spread.Of(nested[rule])),
            ]);
        }

        output.WriteTable(rows);
    }

    private static string[] MedianAndIqr(Spread spread) => [$"{spread.Median:G5}", $"{spread.Iqr:G3}"];

    private static void PrintModel(JobResults results, Solution model, Printout output)
    {
        var (analysis, frequencies) = (results.Analysis, results.Analysis.Validation?.Frequencies);
        var selected = analysis.SelectedGroups(model)
            .OrderByDescending(group => frequencies?[group]).ThenByDescending(group => analysis.Norm(model, group)).ToList();
        output.WriteLine();

        // Where λ picked the model, its level is mostly next to 0, and would be mistaken for a p-value.
        var level = analysis.Options.Level is null ? "" : $" (credible level {analysis.CredibleLevel(model):G3})";
        output.WriteLine(
            $"The model at lambda {model.Lambda:G4}{level} has {selected.Count:N0} of the {analysis.Data.Groups.Count:N0} groups.");
        if (analysis.NeedsEveryGroup)
        {
            output.WriteLine(JobResults.NothingDropped);
        }

        foreach (var note in new[] { results.BackgroundNote, results.RunnersUpNote }.OfType<string>())
        {
            output.WriteLine(note);
        }

        if (results.UnselectedClearGroups is [_, ..] clear)
        {
            output.WriteLine($"These stand out clearly, but at this lambda the background predicts for them: {Wording.List(clear)}.");
        }

        string[] Row(int group) =>
            [results.Design.Groups[group].Name,
                .. frequencies is null ? [] : new[] { $"{frequencies[group]:F3}" }, $"{analysis.Norm(model, group):F4}"];
        if (selected.Count > 0)
        {
            string[] headings = frequencies is null ? ["group", "norm"] : ["group", "frequency", "norm"];
            output.WriteTable([headings, .. selected.Take(MostGroups).Select(Row)]);
        }

        if (selected.Count > MostGroups)
        {
            output.Say($"... and {selected.Count - MostGroups:N0} more in {new TableFile("selection")}");
        }
    }

    private static void PrintPath(Analysis analysis, Printout output)
    {
        var path = analysis.Path;
        string[] Row(int step) =>
            [$"{step + 1}", $"{path[step].Lambda:G4}", $"{analysis.SelectedGroups(path[step]).Count():N0}",
                $"{analysis.CredibleLevel(path[step]):G3}"];
        var steps = Enumerable.Range(0, PathRows).Select(row => row * (path.Length - 1) / (PathRows - 1)).Distinct();
        string[][] rows = [["step", "lambda", "groups", "credible level"], .. steps.Select(Row)];
        output.WriteTable(double.IsNaN(path[0].Distance) ? Array.ConvertAll(rows, row => row[..^1]) : rows);
        output.WriteLine();
        var orLevel = analysis.Options.Fit.Method.Takes(UserOption.Level) ? (Sentence)$" or {new Flag("level")}" : null;
        output.Say($"No model was saved: pick one with {new Flag("lambda")}{orLevel}, or let 'vgpencr cv' pick it.");
    }
}
