namespace VgpencrCluster.Tabular.Tables;

/// <summary>How a delimited file is laid out, judged from its start.</summary>
/// <param name="Separator">What parts the fields.</param>
/// <param name="Names">The header's fields.</param>
/// <param name="DataStart">The offset of the first character below the header.</param>
/// <param name="DataLine">That character's line, from 1.</param>
/// <param name="Sample">The first records below the header.</param>
internal sealed record CsvLayout(char Separator, string[] Names, int DataStart, long DataLine, IReadOnlyList<string[]> Sample)
{
    private const string Separators = ",;\t| ";
    private const int SampledRecords = 1000;
    private const int SampledFields = 50_000;
    private const int FewestSampledRecords = 8;

    /// <summary>R's write.table gives the row names a field in each row, but none in the header.</summary>
    public bool HasUnheadedRowNames =>
        Sample.Count > 0
        && Sample.All(row => row.Length == Names.Length + 1)
        && Sample.Any(row => row[^1].Length > 0)
        && Sample.DistinctBy(row => row[0]).Count() == Sample.Count;

    private double ShareOfFittingRows => Sample.Count == 0 || (Names.Length > 1 && HasUnheadedRowNames) ? 1
        : Sample.Average(row => row.Length == Names.Length || (row.Length == Names.Length + 1 && row[^1].Length == 0) ? 1 : 0);

    /// <summary>Null where the text has no header. <paramref name="isWhole"/> says that the file ends with the text.</summary>
    public static CsvLayout? Sniff(
        ReadOnlySpan<char> text, bool isWhole, TableOptions options, IReadOnlyCollection<string> expected)
    {
        var declared = DeclaredSeparator(text);
        var skip = options.Skip ?? (declared is null ? 0 : 1);
        var start = 0;
        for (var line = 0; line < skip && start < text.Length; line++)
        {
            start = text[start..].IndexOfAny('\n', '\r') is var end and >= 0 ? start + end : text.Length - 1;
            start += text[start..] is ['\r', '\n', ..] ? 2 : 1;
        }

        var names = expected.ToHashSet(ColumnNames.IgnoringGapsAndCase);
        var layouts = new List<CsvLayout>();
        foreach (var separator in (options.Separator ?? declared)?.ToString() ?? Separators)
        {
            var rest = text[start..];
            rest = isWhole ? rest : rest[..CsvScanner.WholeRecordsLength(rest, separator)];
            if (Try(rest, separator, skip + 1, options.Skip is null ? expected : null) is { } layout)
            {
                layouts.Add(layout with { DataStart = start + layout.DataStart });
            }
        }

        // Spaces and bars also stand inside names and cells, so among equals the order of the separators decides.
        return layouts.MaxBy(layout => (
            TableHeader.CountMatches(layout.Names, names),
            layout.Names.Length > 1 && layout.ShareOfFittingRows > 0.5,
            layout.ShareOfFittingRows,
            layout.Separator is '|' or ' ' ? 0 : layout.Names.Length));
    }

    /// <summary>Excel's first line "sep=;".</summary>
    private static char? DeclaredSeparator(ReadOnlySpan<char> text)
    {
        text = text is ['"', .. var quoted] ? quoted : text;
        return text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not ('"' or '\n' or '\r'), var next, ..]
            && (next is '"' or '\n' or '\r' || next == text[4]) ? text[4] : null;
    }

    /// <summary>With no <paramref name="expected"/> names, the header is the first record that is not blank.</summary>
    private static CsvLayout? Try(ReadOnlySpan<char> text, char separator, long firstLine, IReadOnlyCollection<string>? expected)
    {
        var scanner = new CsvScanner(text, separator, firstLine);
        var records = new List<string[]>();
        var ends = new List<(int Position, long Line)>();
        for (long fields = 0; !scanner.IsAtEnd && records.Count < SampledRecords;)
        {
            var record = scanner.ReadRecord();
            if (record.Any(field => field.Length > 0) && !IsCodeFence(record[0]))
            {
                records.Add(record);
                ends.Add((scanner.Position, scanner.Line));
                if ((fields += record.Length) > SampledFields && records.Count >= FewestSampledRecords)
                {
                    break;
                }
            }
        }

        if (records.Count == 0)
        {
            return null;
        }

        var header = expected is null ? 0 : TableHeader.Find(records, expected);
        return new CsvLayout(separator, records[header], ends[header].Position, ends[header].Line, records[(header + 1)..]);
    }

    /// <summary>The line that comes along when a table is copied from Markdown.</summary>
    public static bool IsCodeFence(ReadOnlySpan<char> field) => field.StartsWith("```");
}
