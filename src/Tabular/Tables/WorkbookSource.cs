using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Reads one sheet of an Excel workbook. Cells give their stored values, whatever their display format.</summary>
internal sealed class WorkbookSource(IExcelDataReader reader, Stream stream, string source, TableOptions options, ColumnRequest request)
{
    private const int BlockCells = 1 << 18;
    private const int SampledRows = 1000;
    private const int SampledCells = 50_000;

    public static Table Read(Stream stream, string source, TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
            return new WorkbookSource(reader, stream, source, options, request).Read(warn);
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException or PartColumns.HeaderFoundException))
        {
            // The library has no one exception for a file that it cannot read.
            throw new InputException(Code.UnreadableFile,
                $"{source} cannot be read as an Excel workbook: {fault.Message.TrimEnd('.')}. "
                + "Unpack it if it is a zip archive; otherwise save it again as xlsx or CSV, without a password.", fault);
        }
    }

    private Table Read(Action<Diagnostic> warn)
    {
        var sheet = ChooseSheet(warn);
        reader.Reset();
        for (var passed = 1; passed < sheet.Number; passed++)
        {
            reader.NextResult();
        }

        for (var passed = 0; passed < sheet.HeaderRow; passed++)
        {
            reader.Read();
        }

        var header = new TableHeader(sheet.Names, source, request, warn);
        var table = new Table(source, header.Columns, "sheet row");
        return table.FilledBy(() =>
        {
            var numbers = NumberSyntax.Given(options) ?? SniffNumbers(sheet, header, warn);
            ReadRows(table, header, sheet.HeaderRow, new CellParser(numbers, options, request));
            header.WarnOfUnnamedColumns(warn);
            var gaps = new WorkbookGaps(table, header, sheet.HeaderRow);
            gaps.WarnOfMergedCells(reader.MergeCells ?? [], warn);
            gaps.WarnOfFormulas(stream, sheet.Name, warn);
        });
    }

    /// <summary>Where the texts leave the mark open, cells with a fraction count for a point, as they would in CSV.</summary>
    private NumberSyntax SniffNumbers(Sheet sheet, TableHeader header, Action<Diagnostic> warn)
    {
        var numbers = NumberSyntax.Sniff(sheet.Texts.Select(cell => cell.Text), separator: null, source);
        if (numbers != NumberSyntax.Plain || request.AsText || !sheet.HasFractions
            || sheet.Texts.Exists(cell => NumberSyntax.NeedsComma(cell.Text)))
        {
            return numbers;
        }

        // A stored number has no mark, so this is weaker evidence than in CSV.
        var point = numbers with { IsCertain = true };
        var grouped = sheet.Texts.Find(
            cell => header.SlotOf(cell.Field) >= 0 && point.TryParse(cell.Text, out _) && !numbers.TryParse(cell.Text, out _));
        if (grouped.Text is null)
        {
            return numbers;
        }

        var column = header.Columns[header.SlotOf(grouped.Field)];
        warn(new(Code.TextAsNumbers, $"{source}: the text {Wording.Quote(grouped.Text)} in column {Wording.Quote(column.Name)} "
            + $"is read as {grouped.Text.Replace(",", "")}. If its comma marks decimals, give {UserOption.Decimal:comma}."));
        return point;
    }

    private Sheet ChooseSheet(Action<Diagnostic> warn)
    {
        var sheets = new List<Sheet>();
        do
        {
            sheets.Add(Survey(sheets.Count + 1));
        }
        while (reader.NextResult());

        if (options.Sheet is { } wanted)
        {
            var named = sheets.Find(sheet => sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? sheets.Find(sheet => $"{sheet.Number}" == wanted)
                ?? throw new InputException(Code.UnreadableFile,
                    $"{source} has no sheet {Wording.Quote(wanted)}. "
                    + $"It has {Wording.QuoteAll(sheets.Select(sheet => sheet.Name))}.");
            return named.HeaderRow > 0
                ? named
                : throw new InputException(Code.NothingToFit, $"Sheet {Wording.Quote(named.Name)} of {source} is empty.");
        }

        var expected = request.Expected.ToHashSet(ColumnNames.IgnoringGapsAndCase);
        var best = sheets.Where(sheet => sheet.HeaderRow > 0)
            .GroupBy(sheet => (TableHeader.CountMatches(sheet.Names, expected), sheet.IsVisible))
            .MaxBy(alike => alike.Key)?.ToList() ?? throw new InputException(Code.NothingToFit, $"{source} is empty.");
        if (best.Count > 1)
        {
            warn(new(Code.LayoutAssumed, $"{source}: reading sheet {Wording.Quote(best[0].Name)}. "
                + $"Give {UserOption.Sheet} to read another: {Wording.QuoteAll(best.Skip(1).Select(sheet => sheet.Name))}."));
        }

        return best[0];
    }

    private Sheet Survey(int number)
    {
        var rows = new List<string[]>();
        var rowNumbers = new List<int>();
        var texts = new List<(int Field, string Text)>();
        var hasFractions = false;
        var most = Math.Clamp(SampledCells / Math.Max(1, reader.FieldCount), TableHeader.SearchedRows, SampledRows);
        for (var row = 1; rows.Count < most && reader.Read(); row++)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(field => TextOf(field).Trim())];
            if (row > (options.Skip ?? 0) && cells.Any(cell => cell.Length > 0))
            {
                rows.Add(cells);
                rowNumbers.Add(row);
                texts.AddRange(cells.Index().Where(cell => reader.GetValue(cell.Index) is string));
                hasFractions |= cells.Where((_, field) => reader.GetValue(field) is double number && !double.IsInteger(number)).Any();
            }
        }

        var header = options.Skip is null ? TableHeader.Find(rows, request.Expected) : Math.Min(0, rows.Count - 1);
        var isVisible = reader.VisibleState is null or "visible";
        return header < 0
            ? new Sheet(number, reader.Name, isVisible, 0, [], [], false)
            : new Sheet(number, reader.Name, isVisible, rowNumbers[header], rows[header], texts, hasFractions);
    }

    private void ReadRows(Table table, TableHeader header, int headerRow, CellParser parser)
    {
        for (var (line, hasMore) = (headerRow, true); hasMore;)
        {
            using var block = new RowBlock(table.Columns, source, parser, Math.Max(1, BlockCells / header.Width));
            while (!block.IsFull && (hasMore = reader.Read()))
            {
                var isEmpty = true;
                block.NoteLabel(reader.GetValue(0) as string);
                for (var field = 0; field < header.Width; field++)
                {
                    isEmpty &= !ReadCell(block, header, field);
                }

                block.EndRow(++line, isEmpty);
            }

            table.Append(block);
        }
    }

    /// <summary>Returns whether the cell holds anything.</summary>
    private bool ReadCell(RowBlock block, TableHeader header, int field)
    {
        var slot = header.SlotOf(field);
        if (slot >= 0 && !request.AsText && reader.GetValue(field) is double number)
        {
            block.Set(block.RowCount, slot, number);
            return true;
        }

        var text = CellParser.Trim(TextOf(field));
        if (slot >= 0)
        {
            block.Set(block.RowCount, slot, text);
        }
        else if (!text.IsEmpty)
        {
            header.NoteValue(field);
        }

        return !text.IsEmpty;
    }

    /// <summary>The library gives null for an error such as #DIV/0!, which so counts as missing.</summary>
    private string TextOf(int field) => reader.GetValue(field) switch
    {
        DateTime time => Cell.Format(time),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Sheets and rows count from 1. An empty sheet has the header row 0. The rest comes from the first rows.</summary>
    private sealed record Sheet(
        int Number, string Name, bool IsVisible, int HeaderRow, string[] Names, List<(int Field, string Text)> Texts, bool HasFractions);
}
