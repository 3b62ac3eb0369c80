using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>How one file writes its numbers.</summary>
/// <param name="Mark">The decimal mark: a point or a comma.</param>
/// <param name="IsCertain">Whether the mark is known, so that the other one can only group thousands.</param>
internal readonly record struct NumberSyntax(char Mark, bool IsCertain)
{
    private const int LongestGroupedNumber = 64;

    public static NumberSyntax Plain => new('.', IsCertain: false);

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>What the user has said, if anything.</summary>
    public static NumberSyntax? Given(TableOptions options) => options.DecimalMark is { } mark
        ? new(mark, IsCertain: true)
        : null;

    /// <summary>Works out the mark from cells that can be read in only one way, such as 12,5 or 1,234.5.</summary>
    public static NumberSyntax Sniff(IEnumerable<string> cells, char? separator, string source)
    {
        NumberSyntax point = new('.', true), comma = new(',', true);
        int points = 0, commas = 0;
        string? unclear = null;
        foreach (var cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            bool byPoint = point.TryParse(cell, out _), byComma = comma.TryParse(cell, out _);
            points += byPoint && !byComma ? 1 : 0;
            commas += byComma && !byPoint ? 1 : 0;
            unclear ??= byPoint && byComma ? cell : null;
        }

        if (points + commas > 0)
        {
            return new NumberSyntax(commas > points ? ',' : '.', IsCertain: points == 0 || commas == 0);
        }

        // Semicolons hint at a locale where 1.234 is 1234, but do not prove it.
        return separator != ';' || unclear is null ? Plain : throw new InputException(Code.AmbiguousNumber,
            $"{source}: '{unclear}' may have decimals or thousands. Name the decimal mark: {UserOption.Decimal:point} or "
            + $"{UserOption.Decimal:comma}.");
    }

    /// <summary>Whether the cell is a number only with a decimal comma.</summary>
    public static bool NeedsComma(string cell) =>
        new NumberSyntax(',', true).TryParse(cell, out _) && !new NumberSyntax('.', true).TryParse(cell, out _);

    /// <summary>
    /// Reads a number such as -12.5 from the text's start, and returns its length, or 0. Up to 15 digits and their power
    /// of ten are exact as doubles, so one division gives the correctly rounded value.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ParseShortDecimal(ReadOnlySpan<char> text, char mark, out double value)
    {
        var start = text is ['-', ..] ? 1 : 0;
        int at = start, markAt = -1;
        long digits = 0;
        for (; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                digits = (digits * 10) + (text[at] - '0');
            }
            else if (text[at] == mark && markAt < 0 && at > start)
            {
                markAt = at;
            }
            else
            {
                break;
            }
        }

        var isShort = at > start && at - start < PowersOfTen.Length;
        value = isShort ? (start == 0 ? digits : -digits) / PowersOfTen[markAt < 0 ? 0 : at - markAt - 1] : 0;
        return isShort ? at : 0;
    }

    public bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return !text.IsEmpty && (TryParsePlain(text, out value) || TryParseTypeset(text, out value));
    }

    private bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return (char.IsAsciiDigit(text[^1]) || (text[^1] == Mark && text.Length > 1 && char.IsAsciiDigit(text[^2])))
            && FastDoubleParser.TryParseDouble(text, out var used, out value, NumberStyles.Float, Mark)
            && used == text.Length;
    }

    /// <summary>Infinities, the typographic minus, and thousands in groups of three.</summary>
    private bool TryParseTypeset(ReadOnlySpan<char> text, out double value)
    {
        var sign = text[0] is '-' or '−' ? -1 : 1;
        text = text[0] is '-' or '−' or '+' ? text[1..] : text;
        value = sign * double.PositiveInfinity;
        if (text is "Inf" or "inf" or "Infinity" or "infinity" or "∞")
        {
            return true;
        }

        if (text.Length is 0 or > LongestGroupedNumber || !(char.IsAsciiDigit(text[0]) || text[0] == Mark))
        {
            return false;
        }

        Span<char> plain = stackalloc char[LongestGroupedNumber];
        var length = 0;
        var lead = text.IndexOfAnyExceptInRange('0', '9');
        if (lead is >= 1 and <= 3 && text[0] != '0' && GroupsThousands(text[lead]))
        {
            var grouping = text[lead];
            text[..lead].CopyTo(plain);
            length = lead;
            for (text = text[lead..]; !text.IsEmpty && text[0] == grouping; text = text[4..], length += 3)
            {
                if (text.Length < 4 || text[1..4].ContainsAnyExceptInRange('0', '9'))
                {
                    return false;
                }

                text[1..4].CopyTo(plain[length..]);
            }

            if (!text.IsEmpty && text[0] != Mark)
            {
                return false;
            }
        }

        text.Replace(plain[length..], '−', '-');
        var isNumber = TryParsePlain(plain[..(length + text.Length)], out value);
        value *= sign;
        return isNumber;
    }

    private bool GroupsThousands(char symbol) =>
        symbol is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’' || (IsCertain && symbol is '.' or ',' && symbol != Mark);
}
