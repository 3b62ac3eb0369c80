using System.Buffers;
using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Adjacent rows on their way into a <see cref="Table"/>. Blocks are filled independently, on any thread.</summary>
internal sealed class RowBlock(IReadOnlyList<TableColumn> columns, string source, CellParser parser, int capacity) : IDisposable
{
    private readonly int[] _numberCounts = new int[columns.Count];
    private readonly TextPool?[] _texts = new TextPool?[columns.Count];
    private readonly CodePool?[] _codes = new CodePool?[columns.Count];
    private readonly ThousandsMarks[] _thousands = new ThousandsMarks[columns.Count];
    private readonly bool[] _hasMissingNumbers = new bool[columns.Count];
    private readonly bool[] _keepsCodes = [.. columns.Select(column => column.KeepsCodes)];

    // Column after column; one more than the table stores, for each row's line in the file.
    private readonly double[] _cells = ArrayPool<double>.Shared.Rent(checked((columns.Count + 1) * capacity));

    public int RowCount { get; private set; }

    /// <summary>The number of rows up to the last one that has anything in it.</summary>
    public int FilledRowCount { get; private set; }

    /// <summary>The rows whose first cell is a word such as "Total".</summary>
    public List<int> SummaryRows { get; } = [];

    public bool IsFull => RowCount == capacity;

    public bool KeepsCodes(int slot) => _keepsCodes[slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int slot, double number)
    {
        var cell = _cells[(slot * capacity) + row] = parser.OfNumber(number);
        if (!double.IsNaN(cell))
        {
            _numberCounts[slot]++;
        }
        else if (!double.IsNaN(number))
        {
            _hasMissingNumbers[slot] = true;
        }
    }

    public void Set(int row, int slot, ReadOnlySpan<char> text)
    {
        text = CellParser.Trim(text);
        if (parser.TryParse(ref text, out var cell))
        {
            if (!double.IsNaN(cell) && double.IsNaN(parser.OfNumber(cell))
                && (!_keepsCodes[slot] || parser.IsMissingCode(parser.WithPoint(text))))
            {
                (cell, _hasMissingNumbers[slot]) = (Cell.Missing, true);
            }

            _numberCounts[slot] += double.IsNaN(cell) ? 0 : 1;
            _thousands[slot] = _thousands[slot].Then(double.IsNaN(cell) ? default : parser.ThousandsIn(text));
            if (_keepsCodes[slot] && !double.IsNaN(cell))
            {
                cell = (_codes[slot] ??= new CodePool()).CellOf(parser.WithPoint(text), cell);
            }
        }
        else if (text.Length <= TableLimits.CellLength)
        {
            cell = Cell.OfText((_texts[slot] ??= new TextPool()).IndexOf(text));
        }
        else
        {
            throw new InputException(Code.MalformedTable,
                $"{source}: a cell of column '{columns[slot].Name}' has {text.Length:N0} characters, and the limit is "
                + $"{TableLimits.CellLength:N0}. Look for a quote that is not closed, near '{text[..20].ToString()}'.");
        }

        _cells[(slot * capacity) + row] = cell;
    }

    /// <summary>A text that stays as it is, even if it spells a number or a missing value.</summary>
    public void SetText(int row, int slot, string text) =>
        _cells[(slot * capacity) + row] = Cell.OfText((_texts[slot] ??= new TextPool()).IndexOf(text));

    /// <summary>A number that the file stores with more digits than a double may have.</summary>
    public void SetCode(int row, int slot, string spelling, double number)
    {
        Set(row, slot, number);
        ref var cell = ref _cells[(slot * capacity) + row];
        cell = double.IsNaN(cell) ? cell : (_codes[slot] ??= new CodePool()).CellOf(spelling, number);
    }

    /// <summary>Looks at the first cell of the row being filled, whether or not its column is stored.</summary>
    public void NoteLabel(ReadOnlySpan<char> label)
    {
        if (label.TrimEnd(':') is "Total" or "TOTAL" or "total" or "Totals" or "Grand Total" or "Sum" or "Mean" or "Average")
        {
            SummaryRows.Add(RowCount);
        }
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
                columns[slot].Absorb(cells, _numberCounts[slot], _texts[slot]);
                columns[slot].Thousands = columns[slot].Thousands.Then(_thousands[slot]);
                columns[slot].HasMissingNumbers |= _hasMissingNumbers[slot];
                if (_codes[slot] is { Spellings.Count: > 0 } codes)
                {
                    columns[slot].AbsorbCodes(cells, codes);
                }
            }

            cells.CopyTo(_cells.AsSpan(slot * RowCount));
        }

        return _cells.AsSpan(0, (_texts.Length + 1) * RowCount);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_cells);
}
