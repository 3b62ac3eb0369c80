using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Storage;

namespace VgpencrCluster.Core.Tables;

/// <summary>
/// The chosen columns of a file, as <see cref="Cell"/>s in bounded memory. Once filled, any thread may read it.
/// </summary>
internal sealed class Table : IDisposable
{
    private readonly ByteStore _store = new();
    private readonly Dictionary<string, TableColumn> _byName;
    private readonly string? _lineWord;
    private readonly List<int> _blockStarts = [0];
    private readonly List<long> _blockOffsets = [];
    private readonly List<int> _summaryRows = [];

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="columns">The columns to store.</param>
    /// <param name="lineWord">What the file calls its lines, if it has any.</param>
    public Table(string source, IReadOnlyList<TableColumn> columns, string? lineWord)
    {
        Source = source;
        Columns = columns;
        _byName = Columns.ToDictionary(column => column.Name);
        _lineWord = lineWord;
    }

    public string Source { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Empty rows at the end do not count. Those in between do, so that predictions keep their places.</summary>
    public int RowCount { get; private set; }

    /// <summary>Whether the last row, and no other, is labelled with a word such as "Total".</summary>
    public bool EndsWithSummary => _summaryRows is [var only] && only == RowCount - 1;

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
        if (block.RowCount > 0)
        {
            _summaryRows.AddRange(block.SummaryRows.Take(2).Select(row => _blockStarts[^1] + row));
            AddBlock(_store.Append(block.Finish()), block.RowCount, block.FilledRowCount);
        }
    }

    /// <summary>For a file that is stored by column: asks for the blocks of one column at a time.</summary>
    public void AppendByColumn(int rowCount, Func<TableColumn, IEnumerable<RowBlock>> read)
    {
        var columnBytes = (long)rowCount * sizeof(double);
        var offset = _store.Reserve(Columns.Count * columnBytes);
        foreach (var column in Columns)
        {
            var at = offset + (column.Slot * columnBytes);
            foreach (var block in read(column))
            {
                _store.Write(at, block.Finish()[..block.RowCount]);
                at += (long)block.RowCount * sizeof(double);
            }
        }

        AddBlock(offset, rowCount, rowCount);
    }

    /// <summary>Makes some of another file's columns known by their names. They are not among <see cref="Columns"/>.</summary>
    public void Attach(IAttachedFile file, Func<string, bool> isWanted)
    {
        var columnAt = file.Match(this);
        foreach (var (index, name) in file.Names.Index().Where(entry => isWanted(entry.Item)))
        {
            (_byName[name] = new TableColumn(name, slot: -1) { Attached = columnAt(index) }).Absorb([], RowCount, null);
        }
    }

    /// <summary>Codes come as their numbers.</summary>
    public void Read(TableColumn column, int firstRow, Span<double> cells)
    {
        ReadWithCodes(column, firstRow, cells);
        column.Decode(cells);
    }

    public void ReadWithCodes(TableColumn column, int firstRow, Span<double> cells)
    {
        if (column.Attached is { } attached)
        {
            attached.Read(firstRow, cells);
        }
        else
        {
            Read(column.Slot, firstRow, cells);
        }
    }

    public double CellAt(TableColumn column, int row) => column.Decode(CellWithCode(column, row));

    /// <summary>The cell for a message: a code as it is written.</summary>
    public string TextAt(TableColumn column, int row) => column.Format(CellWithCode(column, row));

    /// <summary>Such as "data.csv, row 4 (line 5)": rows count from the first below the header, as in R.</summary>
    public string Locate(int row) =>
        $"{Source}, row {row + 1}"
        + (_lineWord is null ? "" : $" ({_lineWord} {CellWithCode(new TableColumn("", Columns.Count), row):F0})");

    public void Dispose() => _store.Dispose();

    private void AddBlock(long offset, int rowCount, int filledRowCount)
    {
        var start = _blockStarts[^1];
        if (rowCount > TableLimits.Rows - start)
        {
            throw new InputException(Code.TooLarge, $"{Source} has more than {TableLimits.Rows:N0} rows, which is the limit.");
        }

        _blockOffsets.Add(offset);
        _blockStarts.Add(start + rowCount);
        RowCount = filledRowCount > 0 ? start + filledRowCount : RowCount;
        if (Columns.Sum(column => column.Texts.Count + column.Codes.Count) > TableLimits.DistinctTexts)
        {
            var worst = Columns.MaxBy(column => column.Texts.Count + column.Codes.Count)!;
            throw new InputException(Code.TooLarge,
                $"{Source} has more than {TableLimits.DistinctTexts:N0} different texts, which is the limit. Most are in column "
                + $"{Wording.Quote(worst.Name)}, such as {Wording.Quote(worst.Texts.Concat(worst.Codes).First())}. Leave that column out.");
        }
    }

    private double CellWithCode(TableColumn column, int row)
    {
        double cell = 0;
        ReadWithCodes(column, row, new Span<double>(ref cell));
        return cell;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
