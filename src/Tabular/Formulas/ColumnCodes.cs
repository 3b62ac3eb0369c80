using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>How the training data wrote the numbers in a column of levels.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="AreText">Whether each spelling is a level. Otherwise a level is a number, however it is written.</param>
/// <param name="Spellings">Of text, all that read as numbers. Of numbers, those that are not written plainly.</param>
internal sealed record ColumnCodes(string Column, bool AreText, IReadOnlyList<string> Spellings)
{
    /// <summary>Whether a reader that takes 042 for 42 would miss or confuse a level.</summary>
    public bool NeedSpelling => AreText && !Spellings.All(IsPlainNumber);

    public static bool IsPlainNumber(string level) => NumberOf(level) is { } number && Cell.IsFormatOf(level, number);

    /// <summary>Null for other text.</summary>
    public static double? NumberOf(string spelling) =>
        new NumberSyntax('.', IsCertain: true).TryParse(spelling, out var number) ? number : null;

    /// <summary>Without a final ".0", which pandas gives to every whole number in a column that has a gap.</summary>
    public static string Whole(string spelling) => spelling.EndsWith(".0", StringComparison.Ordinal) ? spelling[..^2] : spelling;

    /// <summary>A whole number with more digits than a double is sure to keep.</summary>
    public static bool IsLongId(string spelling) =>
        spelling.TrimStart('-') is [not '0', ..] and { Length: > CodePool.LongestCount } digits && digits.All(char.IsAsciiDigit);
}
