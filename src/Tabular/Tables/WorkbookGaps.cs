using ExcelDataReader;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Explains cells that show a value in a spreadsheet program, but have none in the file.</summary>
internal sealed class WorkbookGaps(Table table, TableHeader header, int headerRow)
{
    public void WarnOfMergedCells(IEnumerable<CellRange> ranges, Action<Diagnostic> warn)
    {
        var covered =
            from range in ranges
            from field in Enumerable.Range(range.FromColumn, Math.Max(0, Math.Min(range.ToColumn + 1, header.Width) - range.FromColumn))
            where header.SlotOf(field) >= 0
            from row in Enumerable.Range(range.FromRow, Math.Max(0, Math.Min(range.ToRow + 1, headerRow + table.RowCount) - range.FromRow))
            where row >= headerRow && (row, field) != (range.FromRow, range.FromColumn)
            select (Row: row, Field: field);
        if (Describe(covered.Where(cell => Cell.IsMissing(ValueAt(cell.Row, cell.Field)))) is { } cells)
        {
            warn(new(Code.MergedCells,
                $"{table.Source}: merged cells hold their value in the first cell only, so the others are missing: {cells}. "
                + "Unmerge them, and fill each cell."));
        }
    }

    public void WarnOfFormulas(Stream stream, string sheet, Action<Diagnostic> warn)
    {
        using var formulas = WorkbookFormulas.Open(stream);
        if (formulas is null
            || (!formulas.AwaitsCalculation && table.RowCount > 0 && table.Columns.All(column => column.FilledCount == table.RowCount)))
        {
            return;
        }

        const string Remedy = "Open the workbook in a spreadsheet program, let it calculate, and save it.";
        var used = formulas.In(sheet).Where(cell => cell.Row >= headerRow && header.SlotOf(cell.Field) >= 0).ToList();
        if (Describe(used.Where(cell => cell.Result == FormulaResult.None).Select(cell => (cell.Row, cell.Field))) is { } cells)
        {
            warn(new(Code.UncalculatedFormulas, $"{table.Source}: formulas without a cached value are missing: {cells}. {Remedy}"));
        }

        // Libraries that cannot calculate may store 0 for every formula.
        if (formulas.AwaitsCalculation && used.TrueForAll(cell => cell.Result == FormulaResult.Zero)
            && Describe(used.Select(cell => (cell.Row, cell.Field))) is { } zeros)
        {
            warn(new(Code.UncalculatedFormulas,
                $"{table.Source}: formulas are read as 0, and were probably never calculated: {zeros}. {Remedy}"));
        }
    }

    private double ValueAt(int row, int field) => table.CellAt(table.Columns[header.SlotOf(field)], row - headerRow);

    /// <summary>Null for no cells. Rows and fields count from 0.</summary>
    private string? Describe(IEnumerable<(int Row, int Field)> cells) =>
        Wording.List(cells.GroupBy(cell => cell.Field, cell => cell.Row).OrderBy(rows => rows.Key).Select(rows =>
            $"{rows.Count():N0} in {Wording.Quote(table.Columns[header.SlotOf(rows.Key)].Name)} (from sheet row {rows.Min() + 1})"))
            is { Length: > 0 } list ? list : null;
}
