using System.Text.Json;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Tabular.Models;

/// <summary>An <see cref="Expression"/> in a model file, with the categories inside it.</summary>
internal static class InputJson
{
    /// <summary>Whether format 1 has all its steps.</summary>
    public static bool FitsVersion1(Expression input) =>
        input.Steps.All(step => step is { Match: null, Operation: null or <= Operation.Unequal } && double.IsFinite(step.Number));

    public static void Write(Utf8JsonWriter json, Expression input) => json.WriteArray("input", input.Steps, step => WriteStep(json, step));

    public static Expression Read(JsonElement owner) => owner.Items("input", ReadStep) is var steps && Expression.IsComplete(steps)
        ? new Expression(steps)
        : throw JsonFields.Wrong("input", "steps that leave one value");

    private static void WriteStep(Utf8JsonWriter json, Step step)
    {
        json.WriteStartObject();
        if (step.Column is { } column)
        {
            json.WriteString("column", column);
        }
        else if (step.Operation is { } operation)
        {
            json.WriteString("apply", operation.Name());
        }
        else if (step.Match is { } match)
        {
            WriteMatch(json, match);
        }
        else
        {
            json.WritePropertyName("number");
            json.WriteExtendedNumber(step.Number);
        }

        json.WriteEndObject();
    }

    private static Step ReadStep(JsonElement json) =>
        json.Has("column") ? new Step(json.Text("column"))
        : json.Has("apply")
            ? new Step(Operation: Operations.Find(json.Text("apply")) ?? throw JsonFields.Wrong("apply", "a known operation"))
        : json.Has("match") ? new Step(Match: ReadMatch(json))
        : new Step(Number: JsonFields.AsExtendedNumber(json.Field("number"), "number"));

    private static void WriteMatch(Utf8JsonWriter json, LevelMatch match)
    {
        json.WritePropertyName("match");
        WriteCategory(json, match.Source);
        json.WriteTexts("levels", match.Levels);
    }

    private static LevelMatch ReadMatch(JsonElement json) => new(ReadCategory(json.Field("match")), json.Texts("levels"));

    private static void WriteCategory(Utf8JsonWriter json, Category category)
    {
        // The order of the levels is stored where they are matched.
        category = category.WithoutOrder();
        json.WriteStartObject();
        switch (category)
        {
            case Category.Column column:
                json.WriteString("kind", "column");
                json.WriteString("name", column.Name);
                break;
            case Category.Constant constant:
                json.WriteString("kind", "text");
                json.WriteString("text", constant.Level);
                break;
            case Category.Number:
                json.WriteString("kind", "number");
                break;
            case Category.Choice choice:
                json.WriteString("kind", "ifelse");
                json.WriteArray("of", [choice.Yes, choice.No], branch => WriteCategory(json, branch));
                break;
            case Category.Cut { Intervals: var intervals }:
                json.WriteString("kind", "cut");
                json.WriteArray("breaks", intervals.Breaks, json.WriteExtendedNumber);
                json.WriteTexts("labels", intervals.Labels);
                json.WriteBoolean("right", intervals.IsRightClosed);
                json.WriteBoolean("include_lowest", intervals.IncludesEnd);
                break;
            case Category.Recoded recoded:
                json.WriteString("kind", "factor");
                WriteMatch(json, recoded.Match);
                json.WriteTexts("labels", recoded.Labels);
                break;
            case Category.Crossed crossed:
                json.WriteString("kind", "interaction");
                json.WriteArray("of", crossed.Factors, factor => WriteCategory(json, factor));
                json.WriteString("separator", crossed.Separator);
                break;
            default:
                throw new NotSupportedException($"Model files have no form for {category.Key}.");
        }

        if (category.Input is { } input)
        {
            Write(json, input);
        }

        json.WriteEndObject();
    }

    private static Category ReadCategory(JsonElement json) => json.Text("kind") switch
    {
        "column" => new Category.Column(json.Text("name")),
        "text" => new Category.Constant(json.Field("text").ValueKind == JsonValueKind.Null ? null : json.Text("text")),
        "number" => new Category.Number(Read(json)),
        "ifelse" => json.Items("of", ReadCategory) is [var yes, var no]
            ? new Category.Choice(Read(json), yes, no)
            : throw JsonFields.Wrong("of", "two categories"),
        "cut" => new Category.Cut(Read(json), ReadIntervals(json)),
        "factor" => new Category.Recoded(ReadMatch(json), Labels(json, json.Texts("levels").Length)),
        "interaction" => json.Items("of", ReadCategory) is { Length: > 0 } factors
            ? new Category.Crossed(factors, json.Text("separator"))
            : throw JsonFields.Wrong("of", "at least one category"),
        _ => throw JsonFields.Wrong("kind", "column, text, number, ifelse, cut, factor or interaction"),
    };

    private static Intervals ReadIntervals(JsonElement json)
    {
        var breaks = json.Items("breaks", item => JsonFields.AsExtendedNumber(item, "breaks"));
        return breaks.Length > 1 && breaks.Zip(breaks.Skip(1)).All(pair => pair.First < pair.Second)
            ? new Intervals(breaks, Labels(json, breaks.Length - 1), json.Flag("right"), json.Flag("include_lowest"))
            : throw JsonFields.Wrong("breaks", "two or more ascending numbers");
    }

    private static string[] Labels(JsonElement json, int count) =>
        json.Texts("labels") is var labels && labels.Length == count ? labels : throw JsonFields.Wrong("labels", $"{count} texts");
}
