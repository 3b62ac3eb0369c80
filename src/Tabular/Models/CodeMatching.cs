using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>Reads the numbers in new data's columns of levels as the training data's were read, and points out other spellings.</summary>
internal static class CodeMatching
{
    public static void Apply(Design design, List<LevelColumn> columns, Table table, Action<Diagnostic> warn)
    {
        var learned = (design.Codes ?? []).ToLookup(codes => codes.Column);
        var remarks = new List<Remark>();
        foreach (var use in columns)
        {
            var (column, codes) = (table[use.Name], learned[use.Name].FirstOrDefault());

            // A level such as 35,456 was text in a file that left its decimal mark open.
            column.CodesAreText = codes?.NeedSpelling ?? column.Codes.Any(use.Mentioned.Contains);
            if (codes is not null || column.Codes.Count > 0)
            {
                var numbers = use.NumbersIn(table);

                // Where a model does not say how its data was written, the new data can only be compared with itself.
                var known = design.Codes is null
                    ? numbers.DistinctBy(cell => cell.Number).Select(cell => cell.Spelling)
                    : codes?.Spellings ?? [];
                remarks.AddRange(Compare(numbers, known.ToLookup(ColumnCodes.NumberOf), column, codes is { AreText: true }));
            }
        }

        Remark.Report(remarks, warn);
    }

    private static IEnumerable<Remark> Compare(
        List<(string Spelling, double Number)> numbers, ILookup<double?, string> known, TableColumn column, bool wereText)
    {
        foreach (var (spelling, number) in numbers.Where(cell => !known[cell.Number].Contains(cell.Spelling)))
        {
            var usual = known[number].FirstOrDefault() ?? Cell.Format(number);
            var subject = $"{Wording.Quote(spelling)} and {Wording.Quote(usual)} in column {Wording.Quote(column.Name)}";
            if (!column.CodesAreText && (wereText ? spelling != usual : ColumnCodes.Whole(spelling) != ColumnCodes.Whole(usual)))
            {
                yield return new Remark(Code.NumbersAsCodes,
                    "Read as one level, as they are the same number", subject, "If they are different codes, those predictions are wrong.");
            }
            else if (column.CodesAreText && known.Contains(number) && !(ColumnCodes.IsLongId(spelling) && ColumnCodes.IsLongId(usual)))
            {
                yield return new Remark(Code.NumbersAsCodes, "Different codes for this model, though they are the same number", subject);
            }
        }
    }
}
