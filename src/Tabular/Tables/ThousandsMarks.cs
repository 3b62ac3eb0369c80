namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// How a column's numbers use the point or comma that is not the decimal mark. Rows pasted together from two locales can hold
/// 2.075 above 8,770. Both are valid under either mark, and one is then a thousand times too large.
/// </summary>
/// <param name="Doubtful">The first number such as 8,770.</param>
/// <param name="AreProven">Whether some number such as 1,234.5 or 1,234,567 shows that the column groups its thousands.</param>
internal readonly record struct ThousandsMarks(string? Doubtful, bool AreProven)
{
    public static ThousandsMarks In(ReadOnlySpan<char> number, char decimalMark) => number.IndexOf(decimalMark == '.' ? ',' : '.') switch
    {
        < 0 => default,
        var first => number.Length - first == ",000".Length ? new(number.ToString(), AreProven: false) : new(null, AreProven: true),
    };

    public static void WarnOfMixtures(Table table, Action<Diagnostic> warn)
    {
        foreach (var column in table.Columns)
        {
            // A column of whole numbers, such as incomes, has nothing that speaks for decimals.
            if (column.Thousands is ({ } number, AreProven: false) && FirstFraction(table, column) is { } row)
            {
                var mark = number[^4] == ',' ? "point" : "comma";
                warn(new(Code.MixedDecimalMarks,
                    $"{table.Source}: {Wording.Quote(number)} in column {Wording.Quote(column.Name)} is read as "
                    + $"{number.Remove(number.Length - 4, 1)}, but {table.NameRow(row)} has decimals. If the column mixes decimal points "
                    + $"and commas, correct the file. If not, {UserOption.Decimal} {mark} ends this warning."));
            }
        }
    }

    public ThousandsMarks Then(ThousandsMarks later) => new(Doubtful ?? later.Doubtful, AreProven || later.AreProven);

    private static int? FirstFraction(Table table, TableColumn column) =>
        table.Find(column, cell => double.IsFinite(cell) && !double.IsInteger(cell)).Select(found => (int?)found.Row).FirstOrDefault();
}
