using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// Decides whether the numbers in a column of levels count as text. They do among other text, as in R, and wherever
/// reading them as numbers would lose a difference. Otherwise 01 and 2.0 are the levels 1 and 2, also as in R.
/// A file that has both 2 and 2.0 was more likely joined from two exports than meant to tell them apart.
/// </summary>
internal static class CodeLearner
{
    /// <summary>Marks the table's columns, and returns what a model must remember about them.</summary>
    public static List<ColumnCodes> Learn(Table table, IEnumerable<LevelColumn> columns, Action<Diagnostic> warn)
    {
        var remarks = new List<Remark>();
        var learned = columns.Select(column => Learn(table, column, remarks)).OfType<ColumnCodes>().ToList();
        Remark.Report(remarks, warn);
        return learned;
    }

    private static ColumnCodes? Learn(Table table, LevelColumn use, List<Remark> remarks)
    {
        var column = table[use.Name];
        if (column.Codes.Count == 0 && column.TextCount == 0)
        {
            return null;
        }

        var numbers = use.NumbersIn(table);
        var shared = numbers.GroupBy(cell => cell.Number, cell => cell.Spelling).Where(spellings => spellings.Count() > 1).ToList();
        var areText = column.CodesAreText = column.TextCount > 0
            || shared.Exists(spellings => spellings.DistinctBy(ColumnCodes.Whole).Count() > 1)
            || column.Codes.Any(code => ColumnCodes.IsLongId(code) || use.Mentioned.Contains(code));
        remarks.AddRange(shared.Where(spellings => !spellings.All(ColumnCodes.IsLongId))
            .Select(spellings => $"{string.Join(" and ", spellings.Select(Wording.Quote))} in {FormulaLexer.Spell(use.Name)}")
            .Select(subject => areText
                ? new Remark(Code.NumbersAsCodes, "Kept as separate levels, though they are the same number", subject,
                    "If they are one level, write them alike, or put as.numeric() around a column of numbers.")
                : new Remark(Code.NumbersAsCodes, "Read as one level, as they are the same number", subject,
                    "If they are different codes, put a letter before each.")));

        List<string> kept = [.. numbers.Select(cell => cell.Spelling).Where(spelling => areText || !ColumnCodes.IsPlainNumber(spelling))];
        return kept.Count > 0 ? new ColumnCodes(use.Name, areText, kept) : null;
    }
}
