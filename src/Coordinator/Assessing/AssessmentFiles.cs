using System.Text.Json;
using System.Text.Json.Nodes;
using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Analyses.Assessing;

namespace VgpencrCluster.Coordinator.Assessing;

/// <summary>Writes the result folder of <c>assess</c>. Users script against these names and columns.</summary>
internal static class AssessmentFiles
{
    private const string Summary = "summary.json";

    public static GuardedFile Calibration { get; } = new("calibration.csv", "time,group,rows,predicted,observed");

    /// <summary>That of the results in a folder; null where it has none.</summary>
    public static string? CommandIn(string folder)
    {
        try
        {
            return (JsonNode.Parse(File.ReadAllText(Path.Combine(folder, Summary))) as JsonObject)?["command"]?.ToString();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    public static void Write(AssessmentResults results, ResultFolder folder, double seconds)
    {
        if (results.Survival.Count > 0)
        {
            folder.Write(Calibration.Name, CsvTable.Of(results.Survival)
                .Number("time", point => point.Time)
                .Number("group", point => point.Group)
                .Number("rows", point => point.Rows)
                .Number("predicted", point => point.Predicted)
                .Number("observed", point => point.Observed.Value)
                .Number("lower", point => point.Observed.Lower)
                .Number("upper", point => point.Observed.Upper)
                .Number("se", point => point.Observed.Error).Write);
        }

        folder.WriteText(Page.FileName, AssessmentPage.Render(results));

        // Last, so that a script may take it as the sign that the others are there.
        folder.Write(Summary, stream =>
            SummaryFile.Write(Keys(results), results.Warnings, AssessmentTable.Of(results), seconds, null, stream));
    }

    private static OrderedDictionary<string, JsonNode?> Keys(AssessmentResults results)
    {
        OrderedDictionary<string, JsonNode?> keys = new()
        {
            ["command"] = results.Command,
            ["formula"] = results.Design.Formula,
            ["family"] = results.Family.Word,
            ["event"] = results.Observed.Event,
            ["events"] = results.Events,
            ["rows"] = results.Rows,
            ["rows_dropped"] = results.RowsDropped,
            ["clusters"] = results.Clusters,
            ["level"] = results.Level,
            ["null_error"] = Finite(results.Performance.NullError),
        };
        results.Figures.ForEach(named => keys[named.Key] = ToJson(named.Figure));
        keys["survival"] = results.Survival.Count == 0 ? null : new JsonArray(
        [
            .. results.Survival.Where(point => point.Group == 0).Select(point =>
                new JsonObject { ["time"] = point.Time, ["predicted"] = point.Predicted, ["observed"] = ToJson(point.Observed) }),
        ]);
        return keys;
    }

    /// <summary>The estimate is the "mean", as in the summary of <c>cv</c>.</summary>
    private static JsonObject ToJson(Figure figure) => new()
    {
        ["mean"] = Finite(figure.Value),
        ["lower"] = Finite(figure.Lower),
        ["upper"] = Finite(figure.Upper),
        ["se"] = Finite(figure.Error),
    };

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
