using System.Text.Encodings.Web;
using System.Text.Json;
using VgpencrCluster.Coordinator.Running;
using VgpencrCluster.Core.Methods;
using VgpencrCluster.Core.Moments;
using VgpencrCluster.Core.Validation;

namespace VgpencrCluster.Coordinator.Results;

/// <summary>Writes summary.json. What a job does not have, such as the nested errors of a flat run, is left out.</summary>
internal static class SummaryFile
{
    private static readonly JsonWriterOptions Readable =
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(JobResults results, Stream stream)
    {
        var analysis = results.Analysis;
        using (var json = new Utf8JsonWriter(stream, Readable))
        {
            json.WriteStartObject();
            json.WriteString("command", results.Command);
            json.WriteString("method", results.Method);
            json.WriteString("formula", results.Design.Formula);
            json.WriteNumber("rows", analysis.Data.RowCount);
            json.WriteNumber("rows_dropped", results.RowsDropped);
            json.WriteNumber("columns", analysis.Data.Groups.Columns);
            json.WriteNumber("groups", analysis.Data.Groups.Count);
            WritePosterior(json, analysis);
            if (analysis.Validation is { } validation)
            {
                json.WriteString("partition", analysis.Data.Form == DatasetForm.Blocks ? "blocks" : "rows");
                WriteValidation(json, validation);
            }

            if (analysis.Model is { } model)
            {
                json.WriteNumber("lambda", model.Lambda);
                if (analysis.Options.Fit.Method.Has(Traits.Region))
                {
                    json.WriteNumber("credible_level", analysis.CredibleLevel(model));
                }

                json.WriteArray(
                    "selected", analysis.SelectedGroups(model), group => json.WriteStringValue(results.Design.Groups[group].Name));
            }

            json.WriteArray("warnings", results.Warnings, json.WriteStringValue);
            json.WriteNumber("seconds", Math.Round(results.Seconds, 3));
            WriteRun(json, results.Run);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void WritePosterior(Utf8JsonWriter json, Analysis analysis)
    {
        if (analysis.Options.Fit.Method.Has(Traits.Cavi))
        {
            json.WriteNumber("tau", analysis.Posterior.Tau);
            json.WriteArray("elbo", analysis.Posterior.Elbo, json.WriteNumberValue);
        }

        if (analysis is { EffectiveSampleSize: { } size, LeastEffectiveSampleSize: { } least })
        {
            json.WriteNumber("sweeps", analysis.Options.Fit.Sweeps);
            json.WriteStartObject("effective_sample_size");
            json.WriteNumber("all_rows", Math.Round(size, 1));
            json.WriteNumber("least", Math.Round(least, 1));
            json.WriteEndObject();
        }
    }

    private static void WriteValidation(Utf8JsonWriter json, CrossValidation validation)
    {
        json.WriteNumber("folds", validation.Options.Folds);
        json.WriteNumber("repeats", validation.Options.Repeats);
        json.WriteNumber("seed", validation.Options.Seed);
        json.WriteString("rule", validation.Options.Rule.Word());
        json.WriteByRule("step", rule => json.WriteNumber(rule.Word(), validation.Curve.Step(rule) + 1));
        json.WriteSpread("error", validation.RepeatErrors);
        if (validation.NestedErrors is { } nested)
        {
            json.WriteByRule("nested", rule => json.WriteSpread(rule.Word(), nested[rule]));
        }
    }

    private static void WriteRun(Utf8JsonWriter json, RunRecord run)
    {
        json.WriteStartObject("units");
        json.WriteNumber("total", run.Total);
        json.WriteNumber("computed", run.Computed);
        json.WriteNumber("resumed", run.Resumed);
        json.WriteNumber("retried", run.Retried);
        json.WriteEndObject();
        json.WriteArray("workers", run.Workers, worker =>
        {
            json.WriteStartObject();
            json.WriteString("address", worker.Address);
            json.WriteNumber("slots", worker.Slots);
            json.WriteNumber("units", worker.Units);
            json.WriteNumber("busy_seconds", Math.Round(worker.BusySeconds, 3));
            json.WriteEndObject();
        });
    }

    private static void WriteSpread(this Utf8JsonWriter json, string name, double[] errors)
    {
        var spread = Spread.Of(errors);
        json.WriteStartObject(name);
        json.WriteNumber("mean", spread.Mean);
        json.WriteNumber("median", spread.Median);
        json.WriteNumber("iqr", spread.Iqr);
        json.WriteEndObject();
    }

    private static void WriteByRule(this Utf8JsonWriter json, string name, Action<Core.SelectionRule> write)
    {
        json.WriteStartObject(name);
        Rules.All.ToList().ForEach(write);
        json.WriteEndObject();
    }

    private static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        items.ToList().ForEach(write);
        json.WriteEndArray();
    }
}
