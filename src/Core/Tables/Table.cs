using VgpencrCluster.Core.Storage;

namespace VgpencrCluster.Core.Tables;

/// <summary>The chosen columns of a file, as <see cref="Cell"/>s in bounded memory. Once filled, any thread may read it.</summary>
internal sealed class Table : IDisposable
{
    private readonly ByteStore _store = new();
    private readonly Dictionary<string, TableColumn> _byName;
    private readonly string? _lineWord;
    private readonly List<int> _blockStarts = [0];
    private readonly List<long> _blockOffsets = [];

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="names">The columns to store.</param>
    /// <param name="lineWord">What the file calls its lines, if it has any.</param>
    public Table(string source, IEnumerable<string> names, string? lineWord)
    {
        Source = source;
        Columns = [.. names.Select((name, slot) => new TableColumn(name, slot))];
        _byName = Columns.ToDictionary(column => column.Name);
        _lineWord = lineWord;
    }

    public string Source { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Empty rows at the end do not count. Those in between do, so that predictions keep their places.</summary>
    public int RowCount { get; private set; }

    public TableColumn this[string name] => _byName[name];

    /// <summary>Runs <paramref name="fill"/>, and frees the table if that fails.</summary>
    public Table FilledBy(Action fill)
    {
        try
        {
            fill();
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Blocks are added in the file's order, so nothing depends on which thread filled them.</summary>
    public void Append(RowBlock block)
    {
        var start = _blockStarts[^1];
        if (block.RowCount > TableLimits.Rows - start)
        {
            throw new InputException($"{Source} has more than {TableLimits.Rows:N0} rows, which is the limit.");
        }

        if (block.RowCount == 0)
        {
            return;
        }

        _blockOffsets.Add(_store.Append(block.Finish()));
        _blockStarts.Add(start + block.RowCount);
        RowCount = block.FilledRowCount > 0 ? start + block.FilledRowCount : RowCount;
        if (Columns.Sum(column => column.Texts.Count) > TableLimits.DistinctTexts)
        {
            var worst = Columns.MaxBy(column => column.Texts.Count)!;
            throw new InputException(
                $"{Source} has more than {TableLimits.DistinctTexts:N0} different texts, which is the limit. Most are in column "
                + $"'{worst.Name}', such as '{worst.Texts[0]}'. Leave that column out.");
        }
    }

    public void Read(TableColumn column, int firstRow, Span<double> cells) => Read(column.Slot, firstRow, cells);

    public double CellAt(TableColumn column, int row) => CellAt(column.Slot, row);

    /// <summary>Such as "data.csv, row 4 (line 5)": rows count from the first below the header, as in R.</summary>
    public string Locate(int row) =>
        $"{Source}, row {row + 1}" + (_lineWord is null ? "" : $" ({_lineWord} {CellAt(Columns.Count, row):F0})");

    public void Dispose() => _store.Dispose();

    private double CellAt(int slot, int row)
    {
        double cell = 0;
        Read(slot, row, new Span<double>(ref cell));
        return cell;
    }

    private void Read(int slot, int row, Span<double> cells)
    {
        var found = _blockStarts.BinarySearch(row);
        for (var block = found >= 0 ? found : ~found - 1; !cells.IsEmpty; block++)
        {
            int start = _blockStarts[block], end = _blockStarts[block + 1], count = Math.Min(cells.Length, end - row);
            _store.Read(_blockOffsets[block] + ((((long)slot * (end - start)) + row - start) * sizeof(double)), cells[..count]);
            cells = cells[count..];
            row += count;
        }
    }
}
