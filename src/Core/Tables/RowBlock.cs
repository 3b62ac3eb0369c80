using System.Buffers;

namespace VgpencrCluster.Core.Tables;

/// <summary>Adjacent rows on their way into a <see cref="Table"/>. Blocks are filled independently, on any thread.</summary>
internal sealed class RowBlock(Table table, CellParser parser, int capacity) : IDisposable
{
    private readonly int[] _numberCounts = new int[table.Columns.Count];
    private readonly TextPool?[] _texts = new TextPool?[table.Columns.Count];

    // Column after column; one more than the table stores, for each row's line in the file.
    private readonly double[] _cells = ArrayPool<double>.Shared.Rent(checked((table.Columns.Count + 1) * capacity));

    public int RowCount { get; private set; }

    /// <summary>The number of rows up to the last one that has anything in it.</summary>
    public int FilledRowCount { get; private set; }

    public bool IsFull => RowCount == capacity;

    public void Set(int row, int slot, double number)
    {
        var cell = _cells[(slot * capacity) + row] = parser.OfNumber(number);
        _numberCounts[slot] += double.IsNaN(cell) ? 0 : 1;
    }

    public void Set(int row, int slot, ReadOnlySpan<char> text)
    {
        text = CellParser.Trim(text);
        if (parser.TryParse(ref text, out var cell))
        {
            _numberCounts[slot] += double.IsNaN(cell) ? 0 : 1;
        }
        else if (text.Length <= TableLimits.CellLength)
        {
            cell = Cell.OfText((_texts[slot] ??= new TextPool()).IndexOf(text));
        }
        else
        {
            throw new InputException(
                $"{table.Source}: a cell of column '{table.Columns[slot].Name}' has {text.Length:N0} characters, and the limit is "
                + $"{TableLimits.CellLength:N0}. Look for a quote that is not closed, near '{text[..20]}'.");
        }

        _cells[(slot * capacity) + row] = cell;
    }

    /// <summary>Counts a row whose every slot has been set.</summary>
    public void EndRow(long line, bool isEmpty)
    {
        _cells[(_texts.Length * capacity) + RowCount++] = line;
        FilledRowCount = isEmpty ? FilledRowCount : RowCount;
    }

    /// <summary>Hands the counts and texts to the columns, and returns the cells without gaps.</summary>
    public ReadOnlySpan<double> Finish()
    {
        for (var slot = 0; slot <= _texts.Length; slot++)
        {
            var cells = _cells.AsSpan(slot * capacity, RowCount);
            if (slot < _texts.Length)
            {
                table.Columns[slot].Absorb(cells, _numberCounts[slot], _texts[slot]);
            }

            cells.CopyTo(_cells.AsSpan(slot * RowCount));
        }

        return _cells.AsSpan(0, (_texts.Length + 1) * RowCount);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_cells);
}
