using System.Text.Encodings.Web;
using System.Text.Json;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>
/// model.json, as docs/reference/model-file.md describes it. It holds the learned recipe and not just the formula, so that no
/// later change to the formula language can alter a stored model's predictions.
/// </summary>
internal static class ModelFile
{
    private const int FormatVersion = 4;

    // Each function of a formula can add three levels of JSON.
    private const int MostDepth = 8 * FormulaLimits.Nesting;

    /// <summary>In treatment coding, whatever coding the model was fitted in.</summary>
    public static void Write(Model model, Stream stream)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(model.Coefficients.Length, model.Design.Layout.Columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(model.Background?.Length ?? model.Coefficients.Length, model.Coefficients.Length);
        model = model.Reported().Abridged();
        var design = model.Design;
        using (var json = new Utf8JsonWriter(
            stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            var version = LowestVersion(model);
            json.WriteNumber("format_version", version);
            json.WriteString("method", model.Method);
            json.WriteString("formula", design.Formula);
            json.WriteString("response", design.ResponseName);
            if (version >= 3)
            {
                json.WriteString("family", model.Family.Word);
                json.WriteArray("offsets", design.Offsets, offset => WriteOffset(json, offset));
            }

            if (design.Event is not null)
            {
                json.WriteString("event", design.Event);
            }

            if (design.CompetingStatuses.Count > 0)
            {
                json.WriteTexts("censored_statuses", design.CompetingStatuses);
            }

            json.WriteNumberOrNull("lambda", model.Lambda);
            json.WriteNumberOrNull("credible_level", model.CredibleLevel);
            json.WriteTexts("missing_words", design.MissingWords);
            json.WriteNumber("intercept", model.Intercept);
            json.WriteArray("groups", Enumerable.Range(0, design.Groups.Count), group => WriteGroup(json, model, group));
            model.LeftOut?.Write(json);
            json.WriteArray("features", design.Features, feature => FeatureJson.Write(json, feature));
            if (design.ColumnRanges.Count > 0)
            {
                json.WriteArray("column_ranges", design.ColumnRanges, range => FeatureJson.Write(json, range));
            }

            if (design.Codes is not null)
            {
                json.WriteArray("codes", design.Codes, codes => WriteCodes(json, codes));
            }

            if (design.Variants.Count > 0)
            {
                json.WriteArray("variants", design.Variants, variant => WriteVariant(json, variant));
            }

            if (design.Strata is not null)
            {
                BaselineJson.WriteStrata(json, design.Strata, model.Family);
            }

            if (model.Family.HasBaselineHazard)
            {
                BaselineJson.Write(json, model.Baseline ?? throw new ArgumentException("A Cox model needs its baseline.", nameof(model)));
            }

            model.HeldOutErrors?.Write(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static Model Read(string path) => Parse(path, root => Read(root, path));

    public static Model Read(JsonElement root, string path)
    {
        var version = root.Has("format_version") ? root.Count("format_version", 1, int.MaxValue) : throw NotAModel(path);
        return version <= FormatVersion ? ReadModel(root, version) : throw new InputException(Code.BadModelFile,
            $"{path} has format version {version}, and this release reads up to version {FormatVersion}. Update vgpencr.");
    }

    /// <summary>Reads a JSON file, and refuses it by name where it or its fields are damaged.</summary>
    public static T Parse<T>(string path, Func<JsonElement, T> read)
    {
        // Through a text reader, because editors and PowerShell add byte-order marks or save as UTF-16.
        using var reader = new StreamReader(TableReader.Open(path));
        try
        {
            if (reader.Peek() != '{' && !char.IsWhiteSpace((char)reader.Peek()))
            {
                throw NotAModel(path);
            }

            using var document = JsonDocument.Parse(reader.ReadToEnd(), new() { AllowDuplicateProperties = false, MaxDepth = MostDepth });
            return read(document.RootElement);
        }
        catch (JsonException fault)
        {
            throw new InputException(Code.BadModelFile,
                $"{path} is damaged: it is not valid JSON{(fault.LineNumber is { } line ? $" at line {line + 1}" : "")}.", fault);
        }
        catch (Exception fault) when (fault is InvalidDataException or InvalidOperationException)
        {
            throw new InputException(Code.BadModelFile, $"{path} is damaged: {fault.Message.TrimEnd('.')}.", fault);
        }
    }

    /// <summary>So that as many releases as possible read the model, and none that would get its predictions wrong.</summary>
    private static int LowestVersion(Model model) =>
        model.FillsGaps || model.Design.Strata is not null || model.Baseline?.FirstTime is not null ? 4
        : model.Family != Family.Gaussian || model.Design.Offsets.Count > 0 ? 3
        : model.Design.Features.All(FeatureJson.FitsVersion1) && model.Design.Codes?.Any(codes => codes.NeedSpelling) != true ? 1
        : 2;

    private static InputException NotAModel(string path) =>
        new(Code.BadModelFile, $"{path} is not a model. Give the model.json that 'vgpencr cv' or 'vgpencr fit' wrote.");

    private static void WriteGroup(Utf8JsonWriter json, Model model, int index)
    {
        var (group, layout) = (model.Design.Groups[index], model.Design.Layout);
        json.WriteStartObject();
        json.WriteString("name", group.Name);
        json.WriteBoolean("kept", group.IsKept);
        json.WriteArray("terms", group.Terms, term =>
        {
            json.WriteStartArray();
            Array.ForEach(term, json.WriteNumberValue);
            json.WriteEndArray();
        });
        json.WriteTexts("columns", group.ColumnNames);
        json.WriteNumbers("coefficients", layout.Part<double>(model.Coefficients, index).ToArray());
        if (model.Background is { } background)
        {
            json.WriteNumbers("background", layout.Part<double>(background, index).ToArray());
        }

        json.WriteEndObject();
    }

    private static void WriteOffset(Utf8JsonWriter json, Feature offset)
    {
        json.WriteStartObject();
        json.WriteString("label", offset.Label);
        InputJson.Write(json, offset.Input);
        json.WriteEndObject();
    }

    private static void WriteCodes(Utf8JsonWriter json, ColumnCodes codes)
    {
        json.WriteStartObject();
        json.WriteString("column", codes.Column);
        json.WriteBoolean("text", codes.AreText);
        json.WriteTexts("spellings", codes.Spellings);
        json.WriteEndObject();
    }

    private static void WriteVariant(Utf8JsonWriter json, Variant variant)
    {
        json.WriteStartObject();
        json.WriteString("column", variant.Column);
        json.WriteString("a1", variant.Counted);
        json.WriteString("a2", variant.Other);
        json.WriteNumber("mean", variant.Mean);
        if (variant.Calls is { } calls)
        {
            json.WriteNumber("calls", calls);
        }

        json.WriteEndObject();
    }

    private static Variant ReadVariant(JsonElement json) => new(json.Text("column"), json.Text("a1"), json.Text("a2"), json.Number("mean"))
    {
        Calls = json.Has("calls") ? json.Count("calls", 0, int.MaxValue) : null,
    };

    private static ColumnCodes ReadCodes(JsonElement json) => new(json.Text("column"), json.Flag("text"), json.Texts("spellings"));

    private static Feature ReadOffset(JsonElement json) => Feature.Offset(json.Text("label"), InputJson.Read(json));

    private static Family ReadFamily(JsonElement root) => Family.All.FirstOrDefault(family => family.Word == root.Text("family"))
        ?? throw JsonFields.Wrong("family", "gaussian, binomial, poisson or cox");

    private static Model ReadModel(JsonElement root, int version)
    {
        var features = root.Items("features", FeatureJson.Read);
        var groups = root.Items("groups", group => ReadGroup(group, features));
        if (groups.Length == 0)
        {
            throw JsonFields.Wrong("groups", "a list of at least one group");
        }

        var design = new Design(
            root.Text("formula"), root.Text("response"), features, [.. groups.Select(read => read.Group)],
            root.Texts("missing_words"))
        {
            Codes = root.Has("codes") ? root.Items("codes", ReadCodes) : null,
            Variants = root.Has("variants") ? root.Items("variants", ReadVariant) : [],
            Event = version >= 3 && root.Has("event") ? root.Text("event") : null,
            ColumnRanges = root.Has("column_ranges") ? root.Items("column_ranges", FeatureJson.Read) : [],
            Statuses = root.Has("censored_statuses") ? [.. root.Texts("censored_statuses").Select(label => (label, ""))] : [],
            Offsets = version >= 3 ? root.Items("offsets", ReadOffset) : [],
            Strata = version >= 4 && root.Has("strata") ? BaselineJson.ReadStrata(root.Field("strata")) : null,
        };
        var family = version >= 3 ? ReadFamily(root) : Family.Gaussian;
        family = design.Strata is null ? family : family.WithStrata ?? throw JsonFields.Wrong("family", "binomial or cox, with 'strata'");
        return new Model(
            design, root.Number("intercept"), [.. groups.SelectMany(read => read.Coefficients)],
            root.Text("method"), root.NumberOrNaN("lambda"), root.NumberOrNaN("credible_level"))
        {
            Family = family,
            Background = Array.TrueForAll(groups, read => read.Background is null)
                ? null
                : [.. groups.SelectMany(read => read.Background ?? throw JsonFields.Wrong("background", "in every group or in none"))],
            LeftOut = root.Has(LeftOut.Key) ? LeftOut.Read(root) : null,
            Baseline = family.HasBaselineHazard ? BaselineJson.Read(root, design.Strata) : null,
            HeldOutErrors = root.Has(HeldOutErrors.Key) ? HeldOutErrors.Read(root) : null,
        };
    }

    private static (DesignGroup Group, double[] Coefficients, double[]? Background) ReadGroup(JsonElement json, Feature[] features)
    {
        var terms = json.Items("terms", term =>
            JsonFields.AsItems(term, "terms", index => JsonFields.AsCount(index, "terms", 0, features.Length - 1)));
        var group = new DesignGroup(json.Text("name"), json.Texts("columns"), json.Flag("kept"), terms);
        var (coefficients, background) = (json.Numbers("coefficients"), json.Has("background") ? json.Numbers("background") : null);
        var width = terms.Sum(term => term.Aggregate(1.0, (product, feature) => product * features[feature].Basis.Width));
        return terms.Length > 0 && terms.All(term => term.Length > 0) && width == coefficients.Length
            && width == group.ColumnNames.Count && width == (background ?? coefficients).Length
            ? (group, coefficients, background)
            : throw new InvalidDataException(
                $"the terms, columns and coefficients of group {Wording.Quote(group.Name)} do not match");
    }
}
