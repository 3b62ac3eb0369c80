using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Shared.CommandLine;
using JsonKeys = System.Collections.Generic.OrderedDictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Writes summary.json. What a job does not have, such as the nested errors of a flat run, is left out.</summary>
internal static class SummaryFile
{
    private static readonly JsonWriterOptions Readable =
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(JobResults results, Stream stream) =>
        Write(Keys(results, results.Analysis), results.Warnings, ResultTable.Of(results), results.Seconds, results.Run, stream);

    /// <summary>A command's own keys, and then those that all have.</summary>
    public static void Write(
        JsonKeys keys, IReadOnlyList<Diagnostic> warnings, Sentence printed, double seconds, RunRecord? run,
        Stream stream)
    {
        using (var json = new Utf8JsonWriter(stream, Readable))
        {
            new JsonObject(keys.Concat(OfRun(warnings, printed, seconds, run)).Where(key => key.Value is not null)).WriteTo(json);
        }

        stream.WriteByte((byte)'\n');
    }

    private static JsonKeys Keys(JobResults results, Analysis analysis)
    {
        var (elbo, validation, model) = (analysis.Posterior.Elbo, analysis.Validation, analysis.Model);
        var fit = analysis.Options.Fit;
        JsonObject? Of(Metric wanted) =>
            results.Metrics.Where(entry => entry.Metric == wanted).Select(entry => ToJson(entry.Spread)).FirstOrDefault();
        return new()
        {
            ["command"] = results.Command,
            ["method"] = results.Method,
            ["formula"] = results.Design.Formula,
            ["family"] = fit.Family.Word,
            ["prior"] = fit.Method.Takes(UserOption.Prior) ? fit.Prior.InLowerCase() : null,
            ["ties"] = fit.Family.Ties?.InLowerCase(),
            ["event"] = results.Design.Event,
            ["events"] = results.Events,
            ["rows"] = analysis.Data.RowCount,
            ["rows_dropped"] = results.RowsDropped,
            ["columns"] = results.Design.TreatmentCoded.Layout.Columns,
            ["groups"] = analysis.Data.Groups.Count,
            ["posterior"] = analysis.WorkingSet is null ? "full" : "screened",
            ["working_set"] = analysis.WorkingSet is { } set
                ? new JsonObject { ["groups"] = set.Length, ["columns"] = set.Sum(results.Design.TreatmentCoded.Layout.Size) }
                : null,
            ["tau"] = double.IsFinite(analysis.Posterior.Tau) && !fit.HasBackground ? analysis.Posterior.Tau : null,
            ["elbo"] = elbo.Length > 0 ? ArrayOf(elbo, value => value) : null,
            ["sweeps"] = analysis.EffectiveSampleSize is null ? null : analysis.Options.Fit.Sweeps,
            ["effective_sample_size"] = analysis is { EffectiveSampleSize: { } size, LeastEffectiveSampleSize: { } least }
                ? new JsonObject { ["all_rows"] = Math.Round(size, 1), ["least"] = Math.Round(least, 1) }
                : null,
            ["partition"] = validation is null ? null : analysis.IsInBlocks ? "blocks" : "rows",
            ["block_check"] = analysis.BlockCheck is { } check ? ToJson(check) : null,
            ["folds"] = validation?.Options.Folds,
            ["repeats"] = validation?.Options.Repeats,
            ["seed"] = validation?.Options.Seed,
            ["rule"] = validation?.Options.Rule.Word(),
            ["step"] = validation is null ? null : ByRule(rule => validation.Curve.Step(rule) + 1),
            ["error"] = validation is null ? null : ToJson(Spread.Of(validation.RepeatErrors)),
            ["nested"] = validation?.NestedErrors is { } nested ? ByRule(rule => ToJson(Spread.Of(nested[rule]))) : null,
            ["null_error"] = validation?.NullError,
            [Metric.Auc.Word()] = Of(Metric.Auc),
            [Metric.Brier.Word()] = Of(Metric.Brier),
            [Metric.Concordance.Word()] = Of(Metric.Concordance),
            ["dispersion"] = model is null ? null : analysis.Dispersion,
            ["lambda"] = model?.Lambda,
            ["credible_level"] = model is { Distance: not double.NaN } ? analysis.CredibleLevel(model) : null,
            ["selected"] = model is null ? null : ArrayOf(analysis.SelectedGroups(model), group => results.Design.Groups[group].Name),
            ["background"] = analysis.Background is { } background
                ? new JsonObject
                {
                    ["share"] = model?.BackgroundShare,
                    ["variance"] = background.Variance,
                    ["effective_columns"] = background.Freedom,
                    ["multiple"] = analysis.BackgroundMultiple,
                }
                : null,
        };
    }

    private static JsonKeys OfRun(IReadOnlyList<Diagnostic> warnings, Sentence printed, double seconds, RunRecord? run) => new()
    {
        ["warnings"] = ArrayOf(warnings, warning => warning.Words()),
        ["warning_codes"] = ArrayOf(warnings, warning => warning.Code.Word()),
        ["seconds"] = Math.Round(seconds, 3),
        ["units"] = run is null ? null : new JsonObject
        {
            ["total"] = run.Total,
            ["computed"] = run.Computed,
            ["resumed"] = run.Resumed,
            ["retried"] = run.Retried,
        },
        ["workers"] = run is null ? null : ArrayOf(run.Workers, worker => new JsonObject
        {
            ["address"] = worker.Address,
            ["slots"] = worker.Slots,
            ["units"] = worker.Units,
            ["busy_seconds"] = Math.Round(worker.BusySeconds, 3),
        }),
        ["warning_parts"] = ArrayOf(warnings, warning => PartsOf(warning.Text)),
        ["printed_parts"] = PartsOf(printed),
    };

    private static JsonArray PartsOf(Sentence text) =>
        ArrayOf(text.ToData(), part => new JsonObject(part.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value))));

    private static JsonObject ToJson(Spread spread) => new() { ["mean"] = spread.Mean, ["median"] = spread.Median, ["iqr"] = spread.Iqr };

    private static JsonObject ToJson(BlockCheck check) => new()
    {
        ["step"] = check.Step + 1,
        ["gap"] = double.IsFinite(check.Share) ? check.Gap : null,
        ["gap_in_se"] = double.IsFinite(check.Share) ? check.Share : null,
        ["refitted"] = !check.IsSmall,
    };

    private static JsonObject ByRule(Func<SelectionRule, JsonNode?> value) =>
        new(Rules.All.Select(rule => KeyValuePair.Create(rule.Word(), value(rule))));

    private static JsonArray ArrayOf<T>(IEnumerable<T> items, Func<T, JsonNode?> value) => new([.. items.Select(value)]);
}
