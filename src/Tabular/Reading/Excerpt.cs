using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Cells outside their table. A text has only a spelling, and a code has a number too.</summary>
internal sealed record SentCells(double[] Numbers, string?[] Spellings)
{
    public static SentCells Of(IReadOnlyList<(TableColumn Column, double Cell)> cells) => new(
        [.. cells.Select(each => Cell.IsText(each.Cell) ? Cell.Missing : each.Column.Decode(each.Cell))],
        [.. cells.Select(each => Cell.IsText(each.Cell) || Cell.IsCode(each.Cell) ? each.Column.Format(each.Cell) : null)]);

    public void CopyTo(int index, RowBlock block, int slot)
    {
        if (Spellings[index] is not { } spelling)
        {
            block.Set(block.RowCount, slot, Numbers[index]);
        }
        else if (double.IsNaN(Numbers[index]))
        {
            block.SetText(block.RowCount, slot, spelling);
        }
        else
        {
            block.SetCode(block.RowCount, slot, spelling, Numbers[index]);
        }
    }
}

/// <summary>A row of a batch, by its number there and by what messages call it.</summary>
internal sealed record ExampleRow(int Row, string Place, SentCells Cells)
{
    public static ExampleRow Of(Table table, int row) =>
        new(row, table.Locate(row), SentCells.Of([.. table.Columns.Select(column => (column, table.CellWithCode(column, row)))]));
}

/// <summary>
/// The rows that the batches have shown, in the table's order. They come to hold every level and every extreme, so that the learners
/// decide and refuse on them as they would on the whole table.
/// </summary>
internal sealed class Excerpt(ReadingInput input)
{
    private readonly SortedDictionary<(int Batch, int Row), ExampleRow> _rows = [];

    public void Add(int batch, ExampleRow[] rows) => Array.ForEach(rows, row => _rows[(batch, row.Row)] = row);

    public void Clear() => _rows.Clear();

    public Table ToTable(PartFindings whole)
    {
        var rows = _rows.Values.ToList();
        var columns = input.Columns.Chosen.Select((name, slot) => ColumnAt(name, slot, whole)).ToList();
        var table = new Table(input.Source, columns, null) { Place = (_, row) => rows[row].Place };
        return Fill(table, rows, (row, block) => columns.ForEach(column => row.Cells.CopyTo(column.Slot, block, column.Slot)));
    }

    /// <summary>A table of one column.</summary>
    public Table ToTable(PartFindings whole, string name, IEnumerable<SentCells> cells) => Fill(
        new Table(input.Source, [ColumnAt(name, 0, whole)], null),
        cells.SelectMany(batch => Enumerable.Range(0, batch.Numbers.Length).Select(index => (batch, index))),
        (cell, block) => cell.batch.CopyTo(cell.index, block, 0));

    private static Table Fill<T>(Table table, IEnumerable<T> rows, Action<T, RowBlock> set)
    {
        var parser = new CellParser(NumberSyntax.Plain, new TableOptions(), ColumnRequest.Everything);
        foreach (var chunk in rows.Chunk(1024))
        {
            using var block = new RowBlock(table.Columns, table.Source, parser, chunk.Length);
            foreach (var row in chunk)
            {
                set(row, block);
                block.EndRow(line: 0, isEmpty: false);
            }

            table.Append(block);
        }

        return table;
    }

    private TableColumn ColumnAt(string name, int slot, PartFindings whole) =>
        new(name, slot) { LevelOrder = whole.Columns[Array.IndexOf(input.Columns.Chosen, name)].LevelOrder };
}
