using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Tells numbers, missing values and text apart, in the same way for every kind of file.</summary>
internal sealed class CellParser
{
    private readonly NumberSyntax _numbers;
    private readonly bool _asText;
    private readonly bool _isMarkGiven;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _missingWords;
    private readonly double[] _missingNumbers;
    private readonly string[] _missingCodes;

    public CellParser(NumberSyntax numbers, TableOptions options, ColumnRequest request)
    {
        _numbers = numbers;
        _asText = request.AsText;
        _isMarkGiven = options.DecimalMark is not null;
        HashSet<string> words = [.. UsualMissingWords, .. options.MissingWords];
        _missingWords = words.GetAlternateLookup<ReadOnlySpan<char>>();
        _missingNumbers = [.. options.MissingWords
            .Select(word => NumberSyntax.Plain.TryParse(word, out var code) ? code : double.NaN)
            .Where(code => !double.IsNaN(code))];
        _missingCodes = [.. options.MissingWords.Where(word => NumberSyntax.Plain.TryParse(word, out _))
            .Select(word => WithoutZeroFraction(word).ToString())];
    }

    /// <summary>Case matters: "Na" is sodium, and "None" is an answer.</summary>
    public static IReadOnlyList<string> UsualMissingWords { get; } =
        ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NaT", "NULL", "null", ".", @"\N"];

    /// <summary>Null where cells are taken as text.</summary>
    public char? DecimalMark => _asText ? null : _numbers.Mark;

    /// <summary>Whether a spelling such as 099 means missing, so that even a plain 99 among codes needs a look at its spelling.</summary>
    public bool HasPaddedMissingCode => Array.Exists(_missingCodes, code => code is not ['-', ..] && !CodePool.IsPlainCount(code));

    /// <summary>Without the padding of spreadsheets and fixed-width exports.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text.IsEmpty || (text[0] is > ' ' and < '\x7F' && text[^1] is > ' ' and < '\x7F')
            ? text
            : text.Trim().Trim("\0\uFEFF\u200B").Trim();

    private static ReadOnlySpan<char> Canonical(ReadOnlySpan<char> text) =>
        text.Equals(Cell.True, StringComparison.OrdinalIgnoreCase) ? Cell.True
        : text.Equals(Cell.False, StringComparison.OrdinalIgnoreCase) ? Cell.False
        : Accents.Compose(text);

    /// <summary>Exports write 99 as 99.0 or 99.00 in a column that has a gap or a fraction.</summary>
    private static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> number) =>
        number.TrimEnd('0') is [.. var whole, '.'] ? whole : number;

    /// <summary>
    /// The number or the missing word in a trimmed cell. For text, false and its canonical spelling. Whether a number means missing
    /// is left to <see cref="OfNumber"/> and <see cref="IsMissingCode"/>.
    /// </summary>
    public bool TryParse(ref ReadOnlySpan<char> text, out double cell)
    {
        if (!_asText && _numbers.TryParse(text, out cell))
        {
            return true;
        }

        cell = Cell.Missing;
        if (text.IsEmpty || (!_asText && _missingWords.Contains(text)))
        {
            return true;
        }

        text = _asText ? Accents.Compose(text) : Canonical(text);
        return false;
    }

    /// <summary>A number's spelling with a decimal point, so that levels match between files of different locales.</summary>
    public ReadOnlySpan<char> WithPoint(ReadOnlySpan<char> number) => _numbers.Mark == ',' && number.ContainsAny(',', '.')
        ? string.Concat(number.ToArray().Select(symbol => symbol switch { ',' => '.', '.' => ',', _ => symbol }))
        : number;

    /// <summary>What a column of levels calls a cell.</summary>
    public string SpellingOf(ReadOnlySpan<char> text)
    {
        text = Trim(text);
        return (TryParse(ref text, out _) ? WithPoint(text) : text).ToString();
    }

    /// <summary>Among codes a number is missing only as the user spelt it, since 099 is another code than 99.</summary>
    public bool IsMissingCode(ReadOnlySpan<char> spelling) => _missingCodes.Contains(WithoutZeroFraction(spelling).ToString());

    /// <summary>A mark that the user gave leaves no doubt.</summary>
    public ThousandsMarks ThousandsIn(ReadOnlySpan<char> number) => _isMarkGiven ? default : ThousandsMarks.In(number, _numbers.Mark);

    /// <summary>Whether a trimmed cell is neither a number nor missing.</summary>
    public bool IsText(ReadOnlySpan<char> text) => !TryParse(ref text, out _);

    /// <summary>The numbers that mean missing, as a type of less precision would store them.</summary>
    public double[] MissingNumbers(Func<double, double> round) => Array.ConvertAll(_missingNumbers, code => round(code));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OfNumber(double number) =>
        double.IsNaN(number) || (_missingNumbers.Length > 0 && _missingNumbers.AsSpan().Contains(number)) ? Cell.Missing : number;
}
