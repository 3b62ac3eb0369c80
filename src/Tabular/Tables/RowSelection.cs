using System.Buffers;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>The rows of a table that are in use, numbered from 0.</summary>
internal sealed class RowSelection
{
    private const int GatheredRows = 4096;

    private readonly int[]? _rows;

    /// <summary>The rows that are not marked in <paramref name="isDropped"/>.</summary>
    public RowSelection(Table table, bool[] isDropped)
    {
        Table = table;
        Count = isDropped.AsSpan().Count(false);
        if (Count < table.RowCount)
        {
            _rows = new int[Count];
            for (int row = 0, kept = 0; kept < Count; row++)
            {
                _rows[kept] = row;
                kept += isDropped[row] ? 0 : 1;
            }
        }
    }

    public Table Table { get; }

    public int Count { get; }

    /// <summary>In ascending order; null where all are in use.</summary>
    public int[]? TableRows => _rows;

    public int TableRow(int row) => _rows?[row] ?? row;

    /// <summary>Those of its rows that are not marked among the table's.</summary>
    public RowSelection Without(bool[] isMarked)
    {
        var isDropped = new bool[Table.RowCount];
        Array.Fill(isDropped, true);
        for (var row = 0; row < Count; row++)
        {
            isDropped[TableRow(row)] = isMarked[TableRow(row)];
        }

        return new RowSelection(Table, isDropped);
    }

    /// <summary>One cell for each level.</summary>
    public void ReadLevels(TableColumn column, int firstRow, Span<double> cells)
    {
        ReadWithCodes(column, firstRow, cells);
        column.Decode(column.CodesAreText ? [] : cells);
    }

    /// <summary>Reads a column of numbers, or of TRUE and FALSE as 1 and 0.</summary>
    public void ReadNumbers(TableColumn column, int firstRow, Span<double> values)
    {
        ReadWithCodes(column, firstRow, values);
        column.Decode(values);
        if (column.TextCount > 0)
        {
            var trueKey = Cell.Key(Cell.OfText(column.Texts[0] == Cell.True ? 0 : 1));
            foreach (ref var value in values)
            {
                value = Cell.IsMissing(value) ? value : Cell.Key(value) == trueKey ? 1 : 0;
            }
        }
    }

    private void ReadWithCodes(TableColumn column, int firstRow, Span<double> cells)
    {
        if (_rows is null)
        {
            Table.ReadWithCodes(column, firstRow, cells);
            return;
        }

        var buffer = ArrayPool<double>.Shared.Rent(GatheredRows);
        var wanted = _rows.AsSpan(firstRow, cells.Length);
        for (var done = 0; done < wanted.Length;)
        {
            int start = wanted[done], count = Math.Min(GatheredRows, wanted[^1] - start + 1);
            Table.ReadWithCodes(column, start, buffer.AsSpan(0, count));
            for (; done < wanted.Length && wanted[done] - start < count; done++)
            {
                cells[done] = buffer[wanted[done] - start];
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }
}
