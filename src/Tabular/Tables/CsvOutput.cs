using System.Buffers;
using System.Globalization;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Writes CSV that is the same on every machine, and in which no text turns into a spreadsheet formula.</summary>
internal sealed class CsvOutput(TextWriter writer)
{
    private const int LongestNumber = 32;
    private const double Million = 1e6;
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private bool _isInRow;

    public CsvOutput Header(params string[] names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        return EndRow();
    }

    /// <summary>Text that a spreadsheet would calculate gets an apostrophe in front.</summary>
    public CsvOutput Text(string text)
    {
        if (text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = "'" + text;
        }

        var isQuoted = text.AsSpan().ContainsAny(NeedQuotes) || text.AsSpan().Trim().Length < text.Length;
        return Field(isQuoted ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
    }

    /// <summary>The shortest digits that read back as the same number; NA, Inf and -Inf as R spells them.</summary>
    public CsvOutput Number(double value) =>
        !double.IsFinite(value) ? Field(double.IsNaN(value) ? "NA" : value > 0 ? "Inf" : "-Inf")
        : Math.Abs(value) is 0 or (>= 1e-4 and < 1e9) && Math.Round(value * Million) is var millionths
            && millionths / Million == value
            ? Millionths((long)millionths)
        : Formatted(value);

    public CsvOutput Number(long value) => Formatted(value);

    public CsvOutput Empty() => Field("");

    public CsvOutput EndRow()
    {
        writer.Write('\n');
        _isInRow = false;
        return this;
    }

    /// <summary>The digits that the general method would find, several times as fast.</summary>
    private CsvOutput Millionths(long count)
    {
        Span<char> digits = stackalloc char[LongestNumber];
        count.TryFormat(digits, out var length, "D7", CultureInfo.InvariantCulture);
        var point = length - 6;
        digits[point..length].CopyTo(digits[(point + 1)..]);
        digits[point] = '.';
        return Field(digits[..(length + 1)].TrimEnd('0').TrimEnd('.'));
    }

    private CsvOutput Formatted<T>(T value)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[LongestNumber];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Field(digits[..length]);
    }

    private CsvOutput Field(ReadOnlySpan<char> text)
    {
        if (_isInRow)
        {
            writer.Write(',');
        }

        writer.Write(text);
        _isInRow = true;
        return this;
    }
}
