namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Keeping the spelling of every number would slow all large files down. So a column keeps its codes only where it is
/// known to hold levels, and a file is read again in the rare case that a column turns out to be mostly text.
/// </summary>
internal static class CodeReading
{
    public static Table Read(
        Stream stream, ColumnRequest request, Action<Diagnostic> warn, Func<ColumnRequest, Action<Diagnostic>, Table> read)
    {
        var table = read(request, warn);
        if (!stream.CanSeek || !table.Columns.Any(HasLostCodes))
        {
            return table;
        }

        table.Dispose();
        stream.Position = 0;
        var levels = table.Columns.Where(column => column.KeepsCodes || HasLostCodes(column)).Select(column => column.Name).ToHashSet();
        return read(request with { Choose = _ => table.Columns.Select(column => column.Name), HoldsLevels = levels.Contains }, _ => { });
    }

    public static void WarnOfLostCodes(Table table, Action<Diagnostic> warn)
    {
        if (table.Columns.Where(HasLostCodes).Select(column => column.Name).ToList() is [_, ..] names)
        {
            warn(new(Code.NumbersAsCodes,
                $"{table.Source}: text starts far down in {Wording.QuoteAll(names)}, and a pipe cannot be read twice, so codes such as "
                + "042 and 0042 count as one there. To keep them apart, use factor() or give a file."));
        }
    }

    /// <summary>Among text, 099 is plainly a code. Among numbers it may be a padded 99.</summary>
    public static void WarnOfCodesLikeMissing(Table table, TableOptions options, Action<Diagnostic> warn)
    {
        foreach (var word in options.MissingWords.Distinct())
        {
            var isNumber = NumberSyntax.Plain.TryParse(word, out var number);
            foreach (var column in table.Columns.Where(column => isNumber && column.TextCount == 0))
            {
                if (column.Codes.Where((_, index) => column.Decode(Cell.OfCode(index)) == number).FirstOrDefault() is { } code)
                {
                    warn(new(Code.NumbersAsCodes,
                        $"{table.Source}: {Wording.Quote(code)} in column {Wording.Quote(column.Name)} is kept, as another code than the "
                        + $"missing value {Wording.Quote(word)}. If it means missing too, add it to {UserOption.Na}."));
                }
            }
        }
    }

    /// <summary>For files whose columns have types.</summary>
    public static void WarnOfTextAsNumbers(Table table, Func<TableColumn, bool> isStoredAsText, Action<Diagnostic> warn)
    {
        var spelled = table.Columns.Where(column => column is { NumberCount: > 0, TextCount: 0, KeepsCodes: false })
            .Where(isStoredAsText).Select(column => column.Name).ToList();
        if (spelled.Count > 0)
        {
            warn(new(Code.TextAsNumbers,
                $"{table.Source}: stored as text but read as numbers: {Wording.QuoteAll(spelled)}. For categories, use factor()."));
        }
    }

    // With fewer texts than numbers, a column is a factor only where the formula says so.
    private static bool HasLostCodes(TableColumn column) =>
        column is { KeepsCodes: false } and ({ NumberCount: > 0 } or { HasMissingNumbers: true }) && column.TextCount > column.NumberCount;
}
