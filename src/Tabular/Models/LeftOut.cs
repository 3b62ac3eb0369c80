using System.Text.Json;

namespace VgpencrCluster.Tabular.Models;

/// <summary>What a stored model says of the idle groups that it does not list.</summary>
/// <param name="Groups">How many they are.</param>
/// <param name="MatrixColumns">The width of the matrix in training, where its columns had no names.</param>
internal sealed record LeftOut(int Groups, int? MatrixColumns)
{
    public const string Key = "left_out";

    /// <summary>Up to so many idle groups are listed, which takes about 10 MB.</summary>
    public const int MostListed = 20_000;

    public static LeftOut Read(JsonElement root) => root.Field(Key) is var json && json.Has("matrix_columns")
        ? new(json.Count("groups", 1, int.MaxValue), json.Count("matrix_columns", 1, int.MaxValue))
        : new(json.Count("groups", 1, int.MaxValue), null);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject(Key);
        json.WriteNumber("groups", Groups);
        if (MatrixColumns is { } columns)
        {
            json.WriteNumber("matrix_columns", columns);
        }

        json.WriteEndObject();
    }
}
