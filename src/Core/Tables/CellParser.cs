using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Tables;

/// <summary>Tells numbers, missing values and text apart, in the same way for every kind of file.</summary>
internal sealed class CellParser
{
    private readonly NumberSyntax _numbers;
    private readonly bool _asText;
    private readonly bool _isMarkGiven;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _missingWords;
    private readonly double[] _missingNumbers;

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
    }

    /// <summary>Case matters: "Na" is sodium, and "None" is an answer.</summary>
    public static IReadOnlyList<string> UsualMissingWords { get; } =
        ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NaT", "NULL", "null", ".", @"\N"];

    /// <summary>Null where cells are taken as text.</summary>
    public char? DecimalMark => _asText ? null : _numbers.Mark;

    /// <summary>Without the padding of spreadsheets and fixed-width exports.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text.IsEmpty || (text[0] is > ' ' and < '\x7F' && text[^1] is > ' ' and < '\x7F')
            ? text
            : text.Trim().Trim("\0\uFEFF\u200B").Trim();

    private static ReadOnlySpan<char> Canonical(ReadOnlySpan<char> text) =>
        text.Equals(Cell.True, StringComparison.OrdinalIgnoreCase) ? Cell.True
        : text.Equals(Cell.False, StringComparison.OrdinalIgnoreCase) ? Cell.False
        : Accents.Compose(text);

    /// <summary>The number or missing value in a trimmed cell. For text, false and its canonical spelling.</summary>
    public bool TryParse(ref ReadOnlySpan<char> text, out double cell)
    {
        if (!_asText && _numbers.TryParse(text, out var number))
        {
            cell = OfNumber(number);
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
