using ParquetSharp;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Reads a Parquet file with Arrow's reader, one column of one row group at a time. Other columns are never touched.</summary>
internal static class ParquetSource
{
    public static Table Read(Stream stream, string source, TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        try
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();
            using var reader = new ParquetFileReader(stream, properties, leaveOpen: true);
            return Read(stream, reader, source, options, request, warn);
        }
        catch (Exception fault) when (fault is ParquetException or InvalidDataException)
        {
            throw Unreadable(source, fault);
        }
        catch (DllNotFoundException fault)
        {
            throw new InputException(Code.UnreadableFile,
                $"{source} is a Parquet file, which can be read only on 64-bit Windows, macOS and Linux with glibc. Save it as CSV.",
                fault);
        }
    }

    private static Table Read(
        Stream stream, ParquetFileReader reader, string source, TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        var fields = ParquetField.AllOf(reader.FileMetaData.Schema);
        var header = new TableHeader(fields.Select(field => field.Name), source, request, warn);
        var used = fields.Where((_, place) => header.SlotOf(place) >= 0).ToList();
        if (used.Find(field => field.UnusableContent is not null) is { } unusable)
        {
            throw new InputException(Code.UnusableColumn,
                $"{source}: column {Wording.Quote(unusable.Name)} holds {unusable.UnusableContent}, not numbers or text. "
                + "Leave it out of the formula.");
        }

        var parser = new CellParser(NumberSyntax.Given(options) ?? NumberSyntax.Plain, options, request);
        ArrowTypes.Apply(stream, reader, request.AsText ? [] : [.. used.Zip(header.Columns)], parser, source, warn);
        var table = new Table(source, header.Columns, lineWord: null);
        var columns = table.Columns.Select(column => new ParquetColumn(used[column.Slot], column, source, parser, request.AsText)).ToList();
        return table.FilledBy(() =>
        {
            for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
            {
                using var group = reader.RowGroup(index);
                var rowCount = group.MetaData.NumRows is >= 0 and <= TableLimits.Rows and var count
                    ? (int)count
                    : throw new InvalidDataException($"a row group claims to have {group.MetaData.NumRows:N0} rows");
                if (rowCount > 0)
                {
                    table.AppendByColumn(rowCount, column => columns[column.Slot].Read(group, rowCount));
                }
            }

            CodeReading.WarnOfTextAsNumbers(table, column => used[column.Slot].IsText, warn);
        });
    }

    private static InputException Unreadable(string source, Exception fault)
    {
        // Arrow's messages come as "type (message: 'text')".
        const string Opening = "(message: '";
        var text = fault.Message.IndexOf(Opening, StringComparison.Ordinal) is >= 0 and var at
            ? fault.Message[(at + Opening.Length)..].TrimEnd(')').TrimEnd('\'')
            : fault.Message;
        var reason = text.Split('\n')[0].TrimEnd('.', ' ');
        var remedy = reason.Contains("crypt", StringComparison.OrdinalIgnoreCase) ? "Write it again without encryption."
            : reason.Contains("support", StringComparison.OrdinalIgnoreCase) ? "Write it with other settings, or as CSV."
            : reason.Contains("InitBlock", StringComparison.Ordinal)
                ? "It is damaged, or has 32-bit integers with wider deltas, as DuckDB's version 2 may. Write those as 64-bit integers."
            : "It may be damaged or incomplete.";
        return new InputException(Code.UnreadableFile, $"{source} cannot be read as Parquet: {reason}. {remedy}", fault);
    }
}
