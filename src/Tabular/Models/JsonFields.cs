using System.Text.Json;

namespace VgpencrCluster.Tabular.Models;

/// <summary>Typed fields of a model file. Reading throws <see cref="InvalidDataException"/> with the field's name.</summary>
internal static class JsonFields
{
    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> numbers) =>
        json.WriteArray(name, numbers, number => json.WriteNumberValue(number == 0 ? 0 : number));

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts) =>
        json.WriteArray(name, texts, json.WriteStringValue);

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    /// <summary>JSON has no infinite or missing numbers, so those are written as R spells them.</summary>
    public static void WriteExtendedNumber(this Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteStringValue(double.IsNaN(number) ? "NA" : number > 0 ? "Inf" : "-Inf");
        }
    }

    public static double AsExtendedNumber(JsonElement item, string name) =>
        (item.ValueKind == JsonValueKind.String ? item.GetString() : null) switch
        {
            "NA" => double.NaN,
            "Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            _ => AsNumber(item, name),
        };

    public static bool Has(this JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out _);

    public static string Text(this JsonElement owner, string name) => AsText(owner.Field(name), name);

    public static double Number(this JsonElement owner, string name) => AsNumber(owner.Field(name), name);

    public static double NumberOrNaN(this JsonElement owner, string name) =>
        owner.Field(name).ValueKind == JsonValueKind.Null ? double.NaN : owner.Number(name);

    public static int Count(this JsonElement owner, string name, int least, int most) =>
        AsCount(owner.Field(name), name, least, most);

    public static bool Flag(this JsonElement owner, string name) =>
        owner.Field(name) is { ValueKind: JsonValueKind.True or JsonValueKind.False } flag
            ? flag.GetBoolean()
            : throw Wrong(name, "true or false");

    public static T[] Items<T>(this JsonElement owner, string name, Func<JsonElement, T> read) =>
        AsItems(owner.Field(name), name, read);

    public static double[] Numbers(this JsonElement owner, string name) => owner.Items(name, item => AsNumber(item, name));

    public static string[] Texts(this JsonElement owner, string name) => owner.Items(name, item => AsText(item, name));

    public static T[] AsItems<T>(JsonElement list, string name, Func<JsonElement, T> read) =>
        list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray().Select(read)] : throw Wrong(name, "a list");

    public static int AsCount(JsonElement item, string name, int least, int most) =>
        AsNumber(item, name) is var value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Wrong(name, $"a whole number from {least} to {most}");

    public static InvalidDataException Wrong(string name, string expected) => new($"'{name}' should be {expected}");

    public static JsonElement Field(this JsonElement owner, string name) =>
        owner.Has(name) ? owner.GetProperty(name) : throw new InvalidDataException($"'{name}' is missing");

    private static string AsText(JsonElement item, string name) =>
        item.ValueKind == JsonValueKind.String ? item.GetString()! : throw Wrong(name, "text");

    private static double AsNumber(JsonElement item, string name) =>
        item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw Wrong(name, "numeric");
}
