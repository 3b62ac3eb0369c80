using System.Buffers;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Whole records of a delimited file, in a rented buffer, that can be parsed apart from the others.</summary>
internal sealed record CsvChunk(char[] Buffer, int Length, long FirstLine, char Separator)
{
    /// <summary>Parses the records and gives the buffer back.</summary>
    public RowBlock Parse(Table table, TableHeader header, CellParser parser)
    {
        var text = Buffer.AsSpan(0, Length);

        // A row takes at least a character for each field. The second place is for a short row, until it is refused.
        var most = Math.Min(CsvScanner.CountLineEnds(text), Length / Math.Max(1, header.NamedWidth)) + 2;
        var block = new RowBlock(table.Columns, table.Source, parser, most);
        var scanner = new CsvScanner(text, Separator, FirstLine);
        var mark = parser.DecimalMark == Separator || Separator is '-' or (>= '0' and <= '9') ? null : parser.DecimalMark;
        mark = parser.HasPaddedMissingCode && table.Columns.Any(column => column.KeepsCodes) ? null : mark;
        while (!scanner.IsAtEnd)
        {
            ParseRecord(ref scanner, block, header, mark, table.Source);
        }

        ArrayPool<char>.Shared.Return(Buffer);
        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ParseRecord(ref CsvScanner scanner, RowBlock block, TableHeader header, char? mark, string source)
    {
        var line = scanner.Line;
        int count = 0, filledWidth = 0;
        for (var ended = false; !ended; count++)
        {
            var slot = header.SlotOf(count);
            if (slot >= 0 && mark.HasValue && scanner.TryReadDecimal(mark.Value, block.KeepsCodes(slot), out var number, out ended))
            {
                block.Set(block.RowCount, slot, number);
                filledWidth = count + 1;
                continue;
            }

            var field = CellParser.Trim(scanner.ReadField(out ended));
            if (count == 0 && ended && CsvLayout.IsCodeFence(field))
            {
                return;
            }

            if (count == 0)
            {
                block.NoteLabel(field);
            }

            filledWidth = field.IsEmpty ? filledWidth : count + 1;
            if (slot >= 0)
            {
                block.Set(block.RowCount, slot, field);
            }
            else if (!field.IsEmpty && count < header.Width)
            {
                header.NoteValue(count);
            }
        }

        if (scanner.HasBrokenQuote)
        {
            throw new InputException(Code.MalformedTable,
                $"{source}, line {line}: a quote opens a cell and is not closed at the cell's end.");
        }

        if (filledWidth > header.Width || (filledWidth > 0 && count < header.NamedWidth))
        {
            throw new InputException(Code.MalformedTable,
                $"{source}, line {line} has {Wording.Count(count, "cell")}, but the header has {header.Width:N0}. "
                + $"Correct or remove that line. "
                + $"If the file was misjudged, give {UserOption.Separator}, or {UserOption.Skip} with the lines above the header.");
        }

        // A blank line is no row, except in a table of one column, where it is a missing value.
        if (count >= header.NamedWidth)
        {
            block.EndRow(line, isEmpty: filledWidth == 0);
        }
    }
}
