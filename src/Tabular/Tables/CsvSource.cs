using System.Buffers;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Reads delimited text: one thread cuts it into chunks of whole records, and the others parse them.</summary>
internal sealed class CsvSource(TextReader reader, string source)
{
    private const int Glance = 1 << 13;
    private const int SmallChunk = 1 << 20;
    private const int LargeChunk = 1 << 23;
    private const int CharactersInFlight = 1 << 24;

    // Enough for some dozens of rows, so that a wide table's columns are not stored in crumbs.
    private const int ChunkCharactersPerColumn = 256;
    private const int FewestSniffedLines = 12;

    private char[] _buffer = [];
    private int _length;
    private bool _hasEnded;

    private Span<char> Pending => _buffer.AsSpan(0, _length);

    public Table Read(TableOptions options, ColumnRequest request, Action<Diagnostic> warn)
    {
        var layout = Sniff(options, request);
        if (layout.HasUnheadedRowNames)
        {
            warn(new(Code.LayoutAssumed,
                $"{source}: the rows have one cell more than the header, so their first cells are taken as row names, as in R."));
        }

        var header = new TableHeader(layout.HasUnheadedRowNames ? ["", .. layout.Names] : layout.Names, source, request, warn);
        var numbers = NumberSyntax.Given(options)
            ?? NumberSyntax.Sniff(request.AsText ? [] : layout.Sample.SelectMany(row => row), layout.Separator, source);
        var parser = new CellParser(numbers, options, request);
        KeepCodesAmongText(layout, header, parser);
        var table = new Table(source, header.Columns, "line");
        return table.FilledBy(() =>
        {
            ReadRows(layout, table, header, parser);
            header.WarnOfUnnamedColumns(warn);
        });
    }

    /// <summary>A column with text near its top will serve as levels. Knowing that now saves a second reading.</summary>
    private static void KeepCodesAmongText(CsvLayout layout, TableHeader header, CellParser parser)
    {
        foreach (var row in layout.Sample)
        {
            for (var field = 0; field < row.Length; field++)
            {
                if (header.SlotOf(field) is >= 0 and var slot && parser.IsText(row[field]))
                {
                    header.Columns[slot].KeepsCodes = true;
                }
            }
        }
    }

    private CsvLayout Sniff(TableOptions options, ColumnRequest request)
    {
        FillTo(request.IsGlance ? Glance : SmallChunk);
        while (!_hasEnded && _length < TableLimits.LineLength
            && CsvScanner.CountLineEnds(Pending) - FewestSniffedLines < (options.Skip ?? 0))
        {
            FillTo(2 * _length);
        }

        var start = Pending[..Math.Min(_length, 4096)];
        if (start.IndexOfAnyInRange('\x01', '\x08') >= 0)
        {
            throw new InputException(Code.UnreadableFile,
                $"{source} is not a table in a known format. Save it as CSV, TSV, xlsx or Parquet.");
        }

        ZeroedText.Refuse(Pending, _hasEnded, source);
        return CsvLayout.Sniff(Pending, _hasEnded, options, request.Expected)
            ?? throw (_hasEnded
                ? new InputException(Code.NothingToFit, $"{source} is empty{(options.Skip > 0 ? " below the skipped lines" : "")}.")
                : TooLong(1));
    }

    private void ReadRows(CsvLayout layout, Table table, TableHeader header, CellParser parser)
    {
        Pending[layout.DataStart..].CopyTo(_buffer);
        _length -= layout.DataStart;
        var size = (int)Math.Clamp((long)header.Width * ChunkCharactersPerColumn, SmallChunk, LargeChunk);
        var mostInFlight = Math.Clamp(CharactersInFlight / size, 2, 2 * Environment.ProcessorCount);
        var parsing = new Queue<Task<RowBlock>>();
        for (var line = layout.DataLine; _length > 0 || !_hasEnded || parsing.Count > 0;)
        {
            if (parsing.Count < mostInFlight && (_length > 0 || !_hasEnded))
            {
                var chunk = Cut(size, layout.Separator, line);
                line += CsvScanner.CountLineEnds(chunk.Buffer.AsSpan(0, chunk.Length));
                parsing.Enqueue(Task.Run(() => chunk.Parse(table, header, parser)));
            }
            else
            {
                using var block = parsing.Dequeue().GetAwaiter().GetResult();
                table.Append(block);
            }
        }
    }

    private CsvChunk Cut(int size, char separator, long line)
    {
        FillTo(size);
        int whole;
        while ((whole = _hasEnded ? _length : CsvScanner.WholeRecordsLength(Pending, separator)) == 0 && !_hasEnded)
        {
            ZeroedText.Refuse(Pending, isLast: false, source);
            FillTo(_length < TableLimits.LineLength ? 2 * _length : throw TooLong(line));
        }

        ZeroedText.Refuse(Pending, _hasEnded, source);
        var chunk = new CsvChunk(_buffer, whole, line, separator);
        var rest = Pending[whole..];
        _buffer = _hasEnded ? [] : ArrayPool<char>.Shared.Rent(Math.Max(size, rest.Length));
        rest.CopyTo(_buffer);
        _length = rest.Length;
        return chunk;
    }

    private void FillTo(int length)
    {
        if (_hasEnded || _length >= length)
        {
            return;
        }

        if (_buffer.Length < length)
        {
            var larger = ArrayPool<char>.Shared.Rent(length);
            Pending.CopyTo(larger);
            _buffer = larger;
        }

        _length += reader.ReadBlock(_buffer.AsSpan(_length, length - _length));
        _hasEnded = _length < length;
    }

    private InputException TooLong(long line) => new(Code.MalformedTable,
        $"{source}, line {line} runs on for more than {TableLimits.LineLength:N0} characters, which is the limit. "
        + "Look for a quote that is not closed.");
}
