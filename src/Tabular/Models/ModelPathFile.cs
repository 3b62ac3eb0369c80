using System.Text.Json;

namespace VgpencrCluster.Tabular.Models;

/// <summary>path_models.json, as docs/reference/model-file.md describes it. It takes its design from model.json where it can.</summary>
internal static class ModelPathFile
{
    public const string Name = "path_models.json";

    private const int FormatVersion = 1;

    /// <param name="path">With a frame in treatment coding.</param>
    /// <param name="isFrameSaved">Whether that frame is the run's model.json.</param>
    /// <param name="stream">Stays open.</param>
    public static void Write(ModelPath path, bool isFrameSaved, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("path_version", FormatVersion);
        json.WriteNumbers("model", isFrameSaved ? Fingerprint(path.Frame) : []);
        json.WriteNumbers("lambdas", path.Lambdas);
        json.WriteStartObject("rules");
        foreach (var (rule, lambda) in path.Rules)
        {
            json.WriteNumber(rule, lambda);
        }

        json.WriteEndObject();
        var steps = isFrameSaved && path.Frame.Abridged().LeftOut is null ? path.Steps : WriteFrame(json, path);
        json.WriteArray("steps", steps, step => WriteStep(json, step));
        json.WriteEndObject();
    }

    /// <param name="file">Its path.</param>
    /// <param name="saved">The model that it is meant to go with, if there is one.</param>
    public static ModelPath Read(string file, Model? saved) => ModelFile.Parse(file, root =>
    {
        if (root.Count("path_version", 1, int.MaxValue) > FormatVersion)
        {
            throw new InputException(Code.BadModelFile, $"{file} is of a later release. Update vgpencr.");
        }

        if (saved is null ? !root.Has("frame") : !root.Numbers("model").SequenceEqual(Fingerprint(saved)))
        {
            throw new InputException(Code.BadModelFile, $"{file} needs the model.json of its own run beside it.");
        }

        var frame = root.Has("frame") ? ModelFile.Read(root.Field("frame"), file) : saved!;
        var rules = root.Field("rules").EnumerateObject().ToDictionary(rule => rule.Name, rule => root.Field("rules").Number(rule.Name));
        return root.Numbers("lambdas") is [_, ..] lambdas
            ? new ModelPath(frame, lambdas, root.Items("steps", step => ReadStep(step, frame)), rules)
            : throw JsonFields.Wrong("lambdas", "at least one number");
    });

    private static double[] Fingerprint(Model model) =>
        [double.IsFinite(model.Lambda) ? model.Lambda : 0, model.Intercept, model.Coefficients.Sum(Math.Abs)];

    /// <summary>Of very many groups it lists those that any step uses. Returns the steps in terms of those.</summary>
    private static IEnumerable<PathStep> WriteFrame(Utf8JsonWriter json, ModelPath path)
    {
        // Each column that is in use gets its own place as its coefficient, which then shows where it went.
        var marks = new double[path.Frame.Coefficients.Length];
        var used = path.Steps.Any(step => step.Background is not null)
            ? Enumerable.Range(0, marks.Length)
            : path.Steps.SelectMany(step => step.Slopes.Places);
        foreach (var column in used)
        {
            marks[column] = column + 1;
        }

        var frame = (path.Frame with { Coefficients = marks, Background = null, HeldOutErrors = null }).Abridged();
        using var text = new MemoryStream();
        ModelFile.Write(frame, text);
        json.WritePropertyName("frame");
        json.WriteRawValue(text.GetBuffer().AsSpan(0, (int)text.Length), skipInputValidation: true);
        var places = frame.Coefficients.Index().Where(mark => mark.Item > 0).ToDictionary(mark => (int)mark.Item - 1, mark => mark.Index);
        return path.Steps.Select(step => step with
        {
            Slopes = new(frame.Coefficients.Length, Array.ConvertAll(step.Slopes.Places, place => places[place]), step.Slopes.Values),
        });
    }

    private static void WriteStep(Utf8JsonWriter json, PathStep step)
    {
        json.WriteStartObject();
        json.WriteNumber("lambda", step.Lambda);
        json.WriteNumberOrNull("credible_level", step.CredibleLevel);
        json.WriteNumber("intercept", step.Intercept);
        json.WriteArray("columns", step.Slopes.Places, json.WriteNumberValue);
        json.WriteNumbers("coefficients", step.Slopes.Values);
        if (step.Background is { } background)
        {
            json.WriteNumbers("background", background);
        }

        if (step.Baseline is { } baseline)
        {
            BaselineJson.Write(json, baseline);
        }

        json.WriteEndObject();
        json.Flush();
    }

    private static PathStep ReadStep(JsonElement json, Model frame)
    {
        var width = frame.Coefficients.Length;
        var columns = json.Items("columns", column => JsonFields.AsCount(column, "columns", 0, width - 1));
        var (values, background) = (json.Numbers("coefficients"), json.Has("background") ? json.Numbers("background") : null);
        return values.Length != columns.Length || (background?.Length ?? width) != width
            ? throw JsonFields.Wrong("steps", "as long as their columns")
            : new(json.Number("lambda"), json.NumberOrNaN("credible_level"), json.Number("intercept"), new(width, columns, values))
            {
                Background = background,
                Baseline = json.Has("baseline") || json.Has("baselines") ? BaselineJson.Read(json, frame.Design.Strata) : null,
            };
    }
}
