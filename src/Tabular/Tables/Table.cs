using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// The chosen columns of a file, as <see cref="Cell"/>s in bounded memory. Once filled, any thread may read it.
/// </summary>
internal sealed class Table : IDisposable
{
    private readonly ByteStore _store;
    private readonly Dictionary<string, TableColumn> _byName;
    private readonly List<int> _blockStarts = [0];
    private readonly List<long> _blockOffsets = [];
    private readonly List<int> _summaryRows = [];
    private readonly List<int> _partTotals = [];

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="columns">The columns to store.</param>
    /// <param name="lineWord">What the file calls its lines, if it has any.</param>
    /// <param name="store">An empty store for the cells, which the table then owns.</param>
    public Table(string source, IReadOnlyList<TableColumn> columns, string? lineWord, ByteStore? store = null)
    {
        _store = store ?? new ByteStore();
        Source = source;
        Columns = columns;
        _byName = Columns.ToDictionary(column => column.Name);
        LineWord = lineWord;
    }

    public string Source { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Empty rows at the end do not count. Those in between do, so that predictions keep their places.</summary>
    public int RowCount { get; private set; }

    public string? LineWord { get; }

    /// <summary>Says where a row came from, in a table that is not one file.</summary>
    public Func<Table, int, string>? Place { get; init; }

    /// <summary>The last row of each file in which that row, and no other, is labelled with a word such as "Total".</summary>
    public IReadOnlyList<int> TotalsRows => _summaryRows is [var only] && only == RowCount - 1 ? _summaryRows : _partTotals;

    public TableColumn this[string name] => _byName[name];

    public bool Has(string name) => _byName.ContainsKey(name);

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

    /// <summary>Adds cells that the columns have adopted: column after column, and then the rows' lines.</summary>
    public void Append(ReadOnlySpan<double> cells, bool endsWithSummary)
    {
        var rowCount = cells.Length / (Columns.Count + 1);
        AddBlock(_store.Append(cells), rowCount, rowCount);
        _partTotals.AddRange(endsWithSummary ? [RowCount - 1] : []);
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
        _byName.EnsureCapacity(_byName.Count + file.Names.Count(isWanted));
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

    public double CellWithCode(TableColumn column, int row)
    {
        double cell = 0;
        ReadWithCodes(column, row, new Span<double>(ref cell));
        return cell;
    }

    /// <summary>The cell for a message: a code as it is written.</summary>
    public string TextAt(TableColumn column, int row) => column.Format(CellWithCode(column, row));

    /// <summary>Such as "data.csv, row 4 (line 5)": rows count from the first below the header, as in R.</summary>
    public string Locate(int row) => Place?.Invoke(this, row) ?? Locate(Source, row, LineWord, LineWord is null ? 0 : LineOf(row));

    public static string Locate(string source, int row, string? lineWord, double line) =>
        $"{source}, row {row + 1}" + (lineWord is null ? "" : $" ({lineWord} {line:F0})");

    /// <summary>For a sentence that has named the table already.</summary>
    public string NameRow(int row) => Place?.Invoke(this, row) ?? $"row {row + 1}";

    public double LineOf(int row) => CellWithCode(new TableColumn("", Columns.Count), row);

    /// <summary>Zeros where the file has no lines.</summary>
    public void ReadLines(int firstRow, Span<double> lines)
    {
        lines.Clear();
        Read(Columns.Count, firstRow, LineWord is null ? [] : lines);
    }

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
