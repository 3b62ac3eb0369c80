using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>A stored column's name, its distinct texts, and how many cells of each kind it has.</summary>
internal sealed class TableColumn(string name, int slot)
{
    private TextPool? _texts;
    private CodePool? _codes;

    public string Name => name;

    /// <summary>The column's place among the stored ones.</summary>
    public int Slot => slot;

    /// <summary>Where its cells are, if another file holds them.</summary>
    public IAttachedColumn? Attached { get; init; }

    /// <summary>Whether numbers keep their spelling, as codes. Set before the first row is read.</summary>
    public bool KeepsCodes { get; set; }

    /// <summary>Whether each code is a level of its own, or stands for its number. Set before levels are read.</summary>
    public bool CodesAreText { get; set; }

    /// <summary>Where the file says that the column is a factor.</summary>
    public LevelOrder? LevelOrder
    {
        get;
        set => (field, DeclaredLevels) = (value, value is null ? null : value.Merge() ?? []);
    }

    /// <summary>Of such a factor, the levels whose order is known.</summary>
    public IReadOnlyList<string>? DeclaredLevels { get; private set; }

    /// <summary>Whether some cells are numbers that the user has named as missing.</summary>
    public bool HasMissingNumbers { get; set; }

    public ThousandsMarks Thousands { get; set; }

    /// <summary>Codes count as numbers.</summary>
    public int NumberCount { get; private set; }

    public int TextCount { get; private set; }

    /// <summary>In order of first appearance; see <see cref="Cell.TextIndex"/>.</summary>
    public IReadOnlyList<string> Texts => _texts?.Texts ?? (IReadOnlyList<string>)[];

    /// <summary>The spellings of the codes, in order of first appearance.</summary>
    public IReadOnlyList<string> Codes => _codes?.Spellings ?? [];

    public int FilledCount => NumberCount + TextCount;

    public bool IsLogical => NumberCount == 0 && TextCount > 0 && Texts.All(text => text is Cell.True or Cell.False);

    public string Format(double cell) =>
        Cell.IsText(cell) ? Texts[Cell.TextIndex(cell)] : Cell.IsCode(cell) ? Codes[Cell.TextIndex(cell)] : Cell.Format(cell);

    /// <summary>A code's number, and any other cell as it is.</summary>
    public double Decode(double cell) => Cell.IsCode(cell) ? _codes!.Numbers[Cell.TextIndex(cell)] : cell;

    public void Decode(Span<double> cells)
    {
        if (_codes is not null)
        {
            foreach (ref var cell in cells)
            {
                cell = Decode(cell);
            }
        }
    }

    /// <summary>Renumbers a block's codes from the block's pool to the column's.</summary>
    public void AbsorbCodes(Span<double> cells, CodePool blockCodes)
    {
        var pool = _codes ??= new CodePool();
        var renumbered = blockCodes.Spellings.Zip(blockCodes.Numbers, (spelling, number) => pool.CellOf(spelling, number)).ToArray();
        foreach (ref var cell in cells)
        {
            cell = Cell.IsCode(cell) ? renumbered[Cell.TextIndex(cell)] : cell;
        }
    }

    /// <summary>
    /// Counts cells that were read from another column, and renumbers their texts and codes from its pools to this one's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adopt(Span<double> cells, TableColumn from)
    {
        var (numbers, texts) = (0, 0);
        foreach (ref var cell in cells)
        {
            if (!double.IsNaN(cell))
            {
                numbers++;
            }
            else if (Cell.IsText(cell))
            {
                (cell, texts) = (Cell.OfText((_texts ??= new TextPool()).IndexOf(from.Format(cell))), texts + 1);
            }
            else if (Cell.IsCode(cell))
            {
                (cell, numbers) = ((_codes ??= new CodePool()).CellOf(from.Format(cell), from.Decode(cell)), numbers + 1);
            }
        }

        (NumberCount, TextCount) = (NumberCount + numbers, TextCount + texts);
    }

    /// <summary>Takes the counts of a column of which this one holds a few cells.</summary>
    public void CountAs(ColumnTally whole) => (NumberCount, TextCount) = ((int)whole.Numbers, (int)whole.Texts);

    /// <summary>Counts a block's cells, and renumbers their texts from the block's pool to the column's.</summary>
    public void Absorb(Span<double> cells, int numberCount, TextPool? blockTexts)
    {
        NumberCount += numberCount;
        if (blockTexts is null)
        {
            return;
        }

        var pool = _texts ??= new TextPool();
        var renumbered = CollectionsMarshal.AsSpan(blockTexts.Texts.ConvertAll(text => Cell.OfText(pool.IndexOf(text))));
        foreach (ref var cell in cells)
        {
            if (Cell.IsText(cell))
            {
                cell = renumbered[Cell.TextIndex(cell)];
                TextCount++;
            }
        }
    }
}
