using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>The columns by which a table names its people. PLINK 2 starts its headers with '#FID' or '#IID'.</summary>
internal static class IdColumns
{
    public const string MarkedFamily = "#" + PlinkFiles.FamilyColumn;

    private const string MarkedPerson = "#" + PlinkFiles.PersonColumn;
    private const int BlockCells = 1 << 20;

    public static IReadOnlyList<string> Spellings { get; } = [PlinkFiles.PersonColumn, PlinkFiles.FamilyColumn, MarkedPerson, MarkedFamily];

    /// <summary>The header's names that lose their mark, each with its new name. A formula or a model may ask for '#FID' itself.</summary>
    public static Dictionary<string, string> Unmarked(IReadOnlyList<string> header, IReadOnlyCollection<string> expected) =>
        header.Where(name => (name == MarkedPerson || (name == MarkedFamily && !expected.Contains(name))) && !header.Contains(name[1..]))
            .ToDictionary(name => name, name => name[1..]);

    /// <summary>Replaces the table by one whose columns have these new names.</summary>
    public static Table Renamed(Table table, Dictionary<string, string> names) => names.Count == 0 ? table : Rewritten(table, names, []);

    /// <summary>Replaces the table by one in which these rows have no id, so that they are dropped as for any missing value.</summary>
    public static Table Cleared(Table table, HashSet<int> rows) => rows.Count == 0 ? table : Rewritten(table, [], rows);

    private static Table Rewritten(Table table, Dictionary<string, string> names, HashSet<int> clearedRows)
    {
        using var old = table;
        var columns = old.Columns.Select(column => new TableColumn(names.GetValueOrDefault(column.Name, column.Name), column.Slot)
        {
            KeepsCodes = column.KeepsCodes,
            LevelOrder = column.LevelOrder,
            HasMissingNumbers = column.HasMissingNumbers,
        }).ToList();
        var copy = new Table(old.Source, columns, old.LineWord) { Place = old.Place };
        return copy.FilledBy(() =>
        {
            for (int first = 0, count; first < old.RowCount; first += count)
            {
                // A row of totals is known by ending a block.
                var end = old.TotalsRows.FirstOrDefault(row => row >= first, old.RowCount - 1) + 1;
                count = Math.Min(end - first, Math.Max(1, BlockCells / columns.Count));
                var cells = new double[(columns.Count + 1) * count];
                foreach (var (from, to) in old.Columns.Zip(columns))
                {
                    var part = cells.AsSpan(to.Slot * count, count);
                    old.ReadWithCodes(from, first, part);
                    for (var row = 0; row < count && to.Name == PlinkFiles.PersonColumn; row++)
                    {
                        part[row] = clearedRows.Contains(first + row) ? Cell.Missing : part[row];
                    }

                    to.Adopt(part, from);
                }

                old.ReadLines(first, cells.AsSpan(columns.Count * count));
                copy.Append(cells, endsWithSummary: old.TotalsRows.Contains(first + count - 1));
            }
        });
    }
}
