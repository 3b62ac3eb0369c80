using System.Globalization;
using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Things about a column that are usually a slip but can be meant, so they get a warning and no refusal.</summary>
internal static partial class ColumnSuspicions
{
    private const int FewestCountedRows = 10;

    public static Remark[] OfWildcardColumn(string? matched, FeatureRequest request, ReadOnlySpan<double> x, int rows) =>
        matched is not null && request.Input.Columns.Contains(matched) && (IdentifierName().IsMatch(matched) || CountsRows(x, rows))
            ? [new Remark(Code.IdentifierInModel, "Swept into the model, though it looks like an id or a date", Wording.Quote(matched),
                $"Leave such a column out with '- {FormulaLexer.Spell(matched)}'.")]
            : [];

    /// <summary>Genotypes such as "Aa" and "AA" are different levels, so look-alikes are not merged.</summary>
    public static IEnumerable<Remark> OfLevels(string label, IEnumerable<string> levels) =>
        levels.GroupBy(Appearance, StringComparer.OrdinalIgnoreCase)
            .Where(alike => alike.Count() > 1)
            .Select(alike => new Remark(Code.SimilarLevels,
                "Kept as separate levels, though they differ only in case or spaces, the form of a character or a final full stop",
                $"{string.Join(" and ", alike.Select(Wording.Quote))} in {label}"));

    /// <summary>Without what cannot be seen, and with full-width letters, dashes and apostrophes in their ASCII form.</summary>
    private static string Appearance(string level) => string.Concat(level
        .Where(symbol => !char.IsWhiteSpace(symbol) && char.GetUnicodeCategory(symbol) != UnicodeCategory.Format)
        .Select(symbol => symbol switch
        {
            >= '！' and <= '～' => (char)(symbol - '！' + '!'),
            (>= '\u2010' and <= '\u2015') or '−' => '-',
            '‘' or '’' => '\'',
            _ => symbol,
        })).TrimEnd('.', '。', '｡');

    private static bool CountsRows(ReadOnlySpan<double> x, int rows)
    {
        var row = 1;
        while (row < x.Length && x[row] > x[row - 1] && double.IsInteger(x[row]))
        {
            row++;
        }

        // Dropped rows leave gaps in the count.
        return row == x.Length && row >= FewestCountedRows && x[^1] - x[0] < 2L * rows;
    }

    [GeneratedRegex(
        @"^(?i:id|#?[fi]id|seqn|subject|index|rownames?|(.*[_. ])(id|date)|date([_. ].*)?|(subject|patient|sample)id)$"
        + "|[a-z](ID|Id|Date)$")]
    private static partial Regex IdentifierName();
}
