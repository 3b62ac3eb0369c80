using System.Buffers.Binary;
using System.Text.Json;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>One column of a frame file. Without <see cref="Labels"/> it holds numbers.</summary>
/// <param name="Name">As the data frame has it.</param>
/// <param name="Labels">What its cells index, from 0.</param>
/// <param name="IsFactor">Whether the labels are levels in a chosen order, and not just texts.</param>
/// <param name="UnusableContent">What it holds, where that is neither numbers nor text. Then the file has no cells for it.</param>
internal sealed record FrameField(string Name, string[]? Labels, bool IsFactor, string? UnusableContent);

/// <summary>The start of a frame file, in which the R and Python packages hand over a data frame. See docs/development.md.</summary>
internal sealed record FrameHeader(int RowCount, IReadOnlyList<FrameField> Fields)
{
    /// <summary>No text starts with this byte. The last one is the format's version.</summary>
    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'F', (byte)'R', (byte)'A', (byte)'M', (byte)'E', 0, 1];

    /// <summary>Leaves the stream at the first cell.</summary>
    public static FrameHeader Read(Stream stream, string source)
    {
        try
        {
            var start = new byte[Signature.Length + sizeof(int)];
            stream.ReadExactly(start);
            var length = BinaryPrimitives.ReadInt32LittleEndian(start.AsSpan(Signature.Length));
            var text = new byte[length >= 0 && length <= stream.Length ? length : throw new EndOfStreamException()];
            stream.ReadExactly(text);
            using var json = JsonDocument.Parse(text);
            var root = json.RootElement;
            var header = new FrameHeader(
                root.GetProperty("rows").GetInt32(), [.. root.GetProperty("columns").EnumerateArray().Select(Field)]);
            var cells = (long)header.RowCount * header.Fields.Count(field => field.UnusableContent is null);
            return header.RowCount >= 0 && stream.Length - stream.Position == cells * sizeof(double) ? header : throw Damaged(source);
        }
        catch (Exception fault)
            when (fault is EndOfStreamException or JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Damaged(source);
        }
    }

    public static InputException Damaged(string source) => new(Code.UnreadableFile, $"{source} is a damaged or incomplete frame file.");

    private static FrameField Field(JsonElement json)
    {
        var isFactor = json.TryGetProperty("levels", out var labels);
        return new FrameField(
            Text(json.GetProperty("name")),
            isFactor || json.TryGetProperty("texts", out labels) ? [.. labels.EnumerateArray().Select(Text)] : null,
            isFactor,
            json.TryGetProperty("holds", out var content) ? Text(content) : null);
    }

    private static string Text(JsonElement json) => Accents.Compose(json.GetString() ?? throw new FormatException()).ToString();
}
