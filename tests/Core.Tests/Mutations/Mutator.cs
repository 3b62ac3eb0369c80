using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace VgpencrCluster.Core.Tests.Mutations;

/// <summary>
/// Makes a few seeded changes to valid input. Most swap a token for another of its kind, since random bytes would seldom get past
/// a parser's first check.
/// </summary>
/// <param name="seed">Null leaves every input as it is.</param>
internal sealed partial class Mutator(int? seed)
{
    private static readonly string[] Numbers =
    [
        "0", "1", "2", "3", "4", "7", "-1", "-9", "-0", "0.5", "1.5", "01", "1.", ".5", "1,5", "1,234", "20", "21", "99", "255", "256",
        "999", "1000", "1001", "65536", "1e6", "2000000000", "2147483647", "2147483648", "-2147483648", "4294967296", "9007199254740993",
        "99999999999999999999", "1e15", "1e139", "1e141", "1e308", "-1e308", "1e999", "1e-160", "1e-308", "5e-324", "1e-999", "0x10", "1L",
    ];

    private static readonly string[] Words = ["", "NA", "NaN", "Inf", "-Inf", "TRUE", "FALSE", "NULL", "null", "true", "false", "[]", "{}"];

    // Each character is a byte here. The last are a byte-order mark, a no-break space, a lone accent and half of a surrogate pair.
    private static readonly string[] Marks =
    [
        .. ",;:|\t \n\r\"'`\\()[]{}~+-*/^%=<>!&.#$\0\u001A\u00FF".Select(mark => mark.ToString()), "\r\n", "\"\"", "\\ud800",
        "\u00EF\u00BB\u00BF", "\u00C2\u00A0", "\u00CC\u0081", "\u00ED\u00A0\u0080",
    ];

    private static readonly double[] Cells =
        [0, -0.0, 1, -1, 0.5, 3, 1e9, 1e141, double.MaxValue, double.Epsilon, double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    // Neighbouring seeds of Random give related numbers.
    private readonly Random _random = new((int)XxHash32.HashToUInt32(BitConverter.GetBytes(seed ?? 0)));

    public T Pick<T>(params IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    /// <param name="text">The valid input.</param>
    /// <param name="vocabulary">Words of its format that it may not have itself.</param>
    public byte[] Text(byte[] text, params string[] vocabulary) => Repeat(text, bytes => _random.Next(16) switch
    {
        0 => ChangeBytes(bytes),
        1 => ChangePieces(Line(), bytes, lines => Rearrange(lines)),
        2 => ChangePieces(Token(), bytes, tokens => Rearrange(tokens)),
        3 => ChangePieces(Token(), bytes, tokens => tokens.Insert(_random.Next(tokens.Count), Pick(Pick(Marks, Words, Numbers)))),
        4 or 5 => ChangePieces(Token(), bytes, tokens => tokens[_random.Next(tokens.Count)] = Pick(Pick(Marks, Words))),
        _ => ChangePieces(Token(), bytes, tokens => Substitute(tokens, vocabulary)),
    });

    public byte[] Binary(byte[] bytes) => Repeat(bytes, ChangeBytes);

    public double[] Doubles(double[] values) => Repeat(values, cells =>
    {
        var (changed, first) = (cells.ToArray(), _random.Next(cells.Length));
        changed.AsSpan(first, Math.Min(Pick(1, 1, 3, 50), cells.Length - first)).Fill(Pick(Cells));
        return changed;
    });

    private static byte[] ChangePieces(Regex piece, byte[] bytes, Action<List<string>> change)
    {
        var pieces = piece.Matches(Encoding.Latin1.GetString(bytes)).Select(match => match.Value).ToList();
        change(pieces);
        return Encoding.Latin1.GetBytes(string.Concat(pieces));
    }

    /// <summary>A function, an argument's name and a key in JSON are kinds of their own.</summary>
    private static char KindOf(string token) => token switch
    {
        ['"' or (>= 'A' and <= 'z'), .., '(' or '=' or ':'] => token[^1],
        [>= '0' and <= '9', ..] => '0',
        ['"', _, ..] => '"',
        _ => char.IsAsciiLetter(token[0]) ? 'a' : char.IsWhiteSpace(token[0]) ? ' ' : '+',
    };

    /// <summary>Until something has changed, so that no case is the valid input again.</summary>
    private T[] Repeat<T>(T[] valid, Func<T[], T[]> change)
    {
        var input = valid;
        for (var left = Pick(1, 1, 1, 2, 2, 4); seed is not null && input.Length > 0 && (left > 0 || input.SequenceEqual(valid)); left--)
        {
            input = change(input);
        }

        return input;
    }

    private byte[] ChangeBytes(byte[] bytes)
    {
        var changed = bytes.ToList();
        var place = _random.Next(Math.Min(bytes.Length, Pick(12, bytes.Length, bytes.Length)));
        switch (_random.Next(4))
        {
            case 0:
                changed[place] ^= (byte)(1 << _random.Next(8));
                break;
            case 1:
                var filled = changed.ToArray();
                filled.AsSpan(place, Math.Min(Pick(1, 4, 64, 512), bytes.Length - place)).Fill(Pick<byte>(0, 0x55, 0x7F, 0x80, 0xFF));
                return filled;
            case 2:
                return bytes[..place];
            default:
                Rearrange(changed);
                break;
        }

        return [.. changed];
    }

    /// <summary>Many copies of a token such as a bracket make deep nesting.</summary>
    private void Rearrange<T>(List<T> pieces)
    {
        var first = _random.Next(pieces.Count);
        var run = pieces.GetRange(first, Math.Min(Pick(1, 1, 2, 3, 8), pieces.Count - first));
        var (removes, copies) = Pick((true, 0), (true, 0), (true, 1), (false, 1), (false, Pick(2, 60, 3000)));
        pieces.RemoveRange(first, removes ? run.Count : 0);
        var place = removes ? _random.Next(pieces.Count + 1) : first;
        pieces.InsertRange(place, Enumerable.Repeat(run, pieces.Count < 10_000 ? copies : 0).SelectMany(copy => copy));
    }

    private void Substitute(List<string> tokens, string[] vocabulary)
    {
        var kinds = tokens.Select(KindOf).Distinct().ToList();
        var kind = kinds.Contains('0') && _random.Next(3) == 0 ? '0' : Pick(kinds);
        var places = Enumerable.Range(0, tokens.Count).Where(place => KindOf(tokens[place]) == kind).ToList();
        var (chosen, own) = (Pick(places), places.ConvertAll(place => tokens[place]).ToArray());
        var (old, known) = (tokens[chosen], Array.FindAll(vocabulary, word => KindOf(word) == kind) is [_, ..] alike ? alike : own);
        var fresh = Pick(Pick(own, known, kind == '0' ? Numbers : known, kind == '0' ? Numbers : known));
        fresh = kind == '0' && _random.Next(10) == 0 ? Pick(Words) : fresh;
        foreach (var place in _random.Next(5) == 0 ? places.FindAll(place => tokens[place] == old) : [chosen])
        {
            tokens[place] = fresh;
        }
    }

    [GeneratedRegex("""[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?|[A-Za-z][A-Za-z0-9_.]*[(=]?|"[^"\n]*":?|%[a-z/]*%|[<>=!]=| +|(?s:.)""")]
    private static partial Regex Token();

    [GeneratedRegex(@"[^\n]*\n|[^\n]+")]
    private static partial Regex Line();
}
