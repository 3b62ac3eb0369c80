using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Splits delimited text into fields. A quote opens a quoted field only at the field's start, so the inch sign in
/// <c>5" pipe</c> is text. Parsers that pair up all quotes would join that row to the next without a word.
/// </summary>
internal ref struct CsvScanner(ReadOnlySpan<char> text, char separator, long firstLine)
{
    private readonly ReadOnlySpan<char> _text = text;

    public int Position { get; private set; }

    public long Line { get; private set; } = firstLine;

    public readonly bool IsAtEnd => Position >= _text.Length;

    /// <summary>Whether a quote was never closed, or ran over a line end and stopped in the middle of a field.</summary>
    public bool HasBrokenQuote { get; private set; }

    /// <summary>The length of the whole records at the start of a text that may break off anywhere.</summary>
    public static int WholeRecordsLength(ReadOnlySpan<char> text, char separator)
    {
        // A last carriage return may be half of a line end.
        text = text is [.. var head, '\r'] ? head : text;
        var whole = 0;
        for (var from = 0; ;)
        {
            var found = text[from..].IndexOf('"');
            var quote = found < 0 ? text.Length : from + found;
            whole = text[from..quote].LastIndexOfAny('\n', '\r') is var end and >= 0 ? from + end + 1 : whole;
            if (found < 0)
            {
                return whole;
            }

            var before = separator == ' ' ? text[..quote] : text[..quote].TrimEnd(' ');
            var opens = before.IsEmpty || before[^1] == separator || before[^1] is '\n' or '\r';
            from = (opens ? ClosingQuote(text, quote) : quote) + 1;
            if (from == 0)
            {
                return whole;
            }
        }
    }

    public static int CountLineEnds(ReadOnlySpan<char> text) =>
        text.Count('\n') + (text.Count('\r') is var returns and > 0 ? returns - text.Count("\r\n") : 0);

    public ReadOnlySpan<char> ReadField(out bool endsRecord)
    {
        SkipSpaces();
        var start = Position;
        var close = -1;
        if (!IsAtEnd && _text[start] == '"')
        {
            close = ClosingQuote(_text, start);
            HasBrokenQuote |= close < 0;
            Position = close < 0 ? _text.Length : close + 1;
        }

        var length = _text[Position..].IndexOfAny(separator, '\n', '\r');
        Position = length < 0 ? _text.Length : Position + length;
        var field = close < 0 ? _text[start..Position] : Unquote(start, close);
        endsRecord = PassDelimiter();
        return field;
    }

    /// <summary>Reads the field only if it is a short plain decimal, as nearly all are in a large file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadDecimal(char mark, bool refusesCodes, out double value, out bool endsRecord)
    {
        var rest = _text[Position..];
        var length = NumberSyntax.ParseShortDecimal(rest, mark, out value);
        if (length == 0 || length == rest.Length || (rest[length] != separator && rest[length] is not ('\n' or '\r'))
            || (refusesCodes && !CodePool.IsPlainCount(rest[..length])))
        {
            return endsRecord = false;
        }

        Position += length;
        endsRecord = PassDelimiter();
        return true;
    }

    /// <summary>The next record's fields, trimmed.</summary>
    public string[] ReadRecord()
    {
        var fields = new List<string>();
        for (var ended = false; !ended;)
        {
            fields.Add(CellParser.Trim(ReadField(out ended)).ToString());
        }

        return [.. fields];
    }

    private static int ClosingQuote(ReadOnlySpan<char> text, int open)
    {
        for (var at = open + 1; at < text.Length; at++)
        {
            if (text[at] == '"' && (++at == text.Length || text[at] != '"'))
            {
                return at - 1;
            }
        }

        return -1;
    }

    private ReadOnlySpan<char> Unquote(int open, int close)
    {
        var inner = _text[(open + 1)..close];
        var lineEnds = inner.ContainsAny('\n', '\r') ? CountLineEnds(inner) : 0;
        Line += lineEnds;
        if (!_text[(close + 1)..Position].IsWhiteSpace())
        {
            HasBrokenQuote |= lineEnds > 0;
            return _text[open..Position];
        }

        return inner.ContainsAny('"', '\r') ? inner.ToString().Replace("\"\"", "\"").Replace("\r\n", "\n") : inner;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassDelimiter()
    {
        if (separator == ' ')
        {
            SkipSpaces();
        }

        if (IsAtEnd)
        {
            return true;
        }

        if (_text[Position] is not ('\n' or '\r'))
        {
            Position += separator == ' ' ? 0 : 1;
            return false;
        }

        Position += _text[Position..] is ['\r', '\n', ..] ? 2 : 1;
        Line++;
        return true;
    }

    private void SkipSpaces()
    {
        while (!IsAtEnd && _text[Position] == ' ')
        {
            Position++;
        }
    }
}
