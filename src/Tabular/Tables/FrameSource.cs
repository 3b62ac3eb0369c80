using System.Runtime.InteropServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Reads a frame file. A data frame knows its names, levels and missing values, so none of them is guessed or tidied.</summary>
internal sealed class FrameSource(Stream stream, string source, TableOptions options, ColumnRequest request, int rowCount)
{
    private const int BlockRows = 1 << 15;

    private readonly CellParser _parser = new(NumberSyntax.Given(options) ?? NumberSyntax.Plain, options, request);
    private readonly double[] _values = new double[Math.Min(BlockRows, rowCount)];

    public static Table Read(Stream stream, string source, TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        stream.Position = 0;
        var (rowCount, fields) = FrameHeader.Read(stream, source);
        var header = new TableHeader(fields.Select(field => field.Name), source, request, warn, tidiesNames: false);
        var (used, offset) = (new List<(FrameField Field, long Offset)>(), stream.Position);
        foreach (var (place, field) in fields.Index())
        {
            if (header.SlotOf(place) >= 0)
            {
                header.Columns[used.Count].LevelOrder = Checked(field, source).IsFactor ? LevelOrder.Of(field.Labels!) : null;
                used.Add((field, offset));
            }

            header.NoteValue(place);
            offset += field.UnusableContent is null ? (long)rowCount * sizeof(double) : 0;
        }

        header.WarnOfUnnamedColumns(warn);
        var table = new Table(source, header.Columns, lineWord: null);
        var reader = new FrameSource(stream, source, options, request, rowCount);
        return table.FilledBy(() =>
        {
            if (rowCount > 0)
            {
                table.AppendByColumn(rowCount, column => reader.Blocks(column, used[column.Slot].Field, used[column.Slot].Offset));
            }

            CodeReading.WarnOfTextAsNumbers(table, column => used[column.Slot].Field.Labels is not null, warn);
        });
    }

    /// <summary>The names of a frame's columns; null for a file of another kind, or a pipe.</summary>
    public static List<string>? ReadNames(string path)
    {
        using var file = new FileInfo(path) is { Exists: true, Length: > 0 } ? TableReader.Open(path) : Stream.Null;
        return new PeekedStream(file) is var bytes && bytes.Head.SequenceEqual(FrameHeader.Signature)
            ? [.. FrameHeader.Read(bytes.Seekable(), path).Fields.Select(field => field.Name)]
            : null;
    }

    private static FrameField Checked(FrameField field, string source) =>
        field.UnusableContent is { } content
            ? throw new InputException(Code.UnusableColumn,
                $"{source}: column {Wording.Quote(field.Name)} holds {content}, not numbers or text. "
                + "Convert it, or leave it out of the formula.")
        : field.IsFactor && field.Labels!.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } twice
            ? throw new InputException(Code.UnusableColumn,
                $"{source}: column {Wording.Quote(field.Name)} has two levels that are both written {Wording.Quote(twice)}. Rename one.")
        : field;

    /// <summary>Each block is valid until the next is asked for.</summary>
    private IEnumerable<RowBlock> Blocks(TableColumn column, FrameField field, long offset)
    {
        var labels = Array.ConvertAll(field.Labels ?? [], label => (label, Classify(label, field.IsFactor)));
        stream.Position = offset;
        for (var left = rowCount; left > 0; left -= BlockRows)
        {
            var count = Math.Min(left, BlockRows);
            using var block = new RowBlock([column], source, _parser, count);
            Fill(block, _values.AsSpan(0, count), field.Labels is null ? null : labels);
            yield return block;
        }
    }

    /// <summary>Texts are read as a file's cells are, except that "NA" and its like are words.</summary>
    private Reading Classify(string label, bool isLevel) =>
        options.MissingWords.Contains(label.Trim()) ? Reading.Missing
        : isLevel || request.AsText || CellParser.UsualMissingWords.Contains(label.Trim()) ? Reading.Verbatim
        : Reading.Parsed;

    private void Fill(RowBlock block, Span<double> values, (string Text, Reading Reading)[]? labels)
    {
        stream.ReadExactly(MemoryMarshal.AsBytes(values));
        foreach (var value in values)
        {
            if (double.IsNaN(value) || (labels is null && !request.AsText))
            {
                block.Set(block.RowCount, 0, value);
            }
            else
            {
                Set(block, labels is null ? (Cell.Format(value), Reading.Verbatim)
                    : value >= 0 && value < labels.Length ? labels[(int)value]
                    : throw FrameHeader.Damaged(source));
            }

            block.EndRow(line: 0, isEmpty: false);
        }
    }

    private static void Set(RowBlock block, (string Text, Reading Reading) label)
    {
        switch (label.Reading)
        {
            case Reading.Verbatim:
                block.SetText(block.RowCount, 0, label.Text);
                break;
            case Reading.Parsed:
                block.Set(block.RowCount, 0, label.Text);
                break;
            default:
                block.Set(block.RowCount, 0, Cell.Missing);
                break;
        }
    }

    private enum Reading
    {
        Missing,
        Verbatim,
        Parsed,
    }
}
