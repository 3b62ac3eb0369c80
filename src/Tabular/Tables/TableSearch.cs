namespace VgpencrCluster.Tabular.Tables;

/// <summary>Passes over a whole column, a block at a time.</summary>
internal static class TableSearch
{
    private const int BlockRows = 8192;

    public static IEnumerable<(int Row, double Cell)> Find(this Table table, TableColumn column, Func<double, bool> matches)
    {
        var cells = new double[Math.Min(BlockRows, table.RowCount)];
        for (var start = 0; start < table.RowCount; start += BlockRows)
        {
            var count = Math.Min(BlockRows, table.RowCount - start);
            table.Read(column, start, cells.AsSpan(0, count));
            for (var row = 0; row < count; row++)
            {
                if (matches(cells[row]))
                {
                    yield return (start + row, cells[row]);
                }
            }
        }
    }

    /// <summary>With codes apart from their numbers.</summary>
    public static IEnumerable<double> DistinctCells(this Table table, TableColumn column)
    {
        var (keys, buffer) = (new HashSet<long>(), new double[Math.Min(BlockRows, table.RowCount)]);
        for (var start = 0; start < table.RowCount; start += BlockRows)
        {
            var cells = buffer.AsSpan(0, Math.Min(BlockRows, table.RowCount - start));
            table.ReadWithCodes(column, start, cells);
            foreach (var cell in cells)
            {
                keys.Add(Cell.Key(cell));
            }
        }

        return keys.Select(BitConverter.Int64BitsToDouble);
    }

    /// <summary>For each row, whether any of the columns has no value in it.</summary>
    public static bool[] FindIncomplete(this Table table, IEnumerable<TableColumn> columns)
    {
        var isIncomplete = new bool[table.RowCount];
        foreach (var column in columns.Where(column => column.FilledCount < table.RowCount))
        {
            foreach (var (row, _) in table.Find(column, Cell.IsMissing))
            {
                isIncomplete[row] = true;
            }
        }

        return isIncomplete;
    }
}
