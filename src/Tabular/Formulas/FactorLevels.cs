using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Matches cells to a factor's levels. Every level is stored as text.</summary>
internal sealed class FactorLevels
{
    public const int Unseen = -1;

    private readonly Dictionary<long, int> _indices = [];

    /// <param name="levels">The learned levels.</param>
    /// <param name="column">Where the cells come from; null for computed numbers.</param>
    public FactorLevels(IReadOnlyList<string> levels, TableColumn? column)
    {
        var texts = (column?.Texts ?? []).Index().ToDictionary(text => text.Item, text => Cell.OfText(text.Index));
        var codes = (column?.Codes ?? []).Index().ToDictionary(code => code.Item, code => Cell.OfCode(code.Index));
        foreach (var (index, level) in levels.Index())
        {
            if (codes.TryGetValue(level, out var code))
            {
                _indices[Cell.Key(code)] = index;
            }

            if (texts.TryGetValue(level, out var cell))
            {
                _indices[Cell.Key(cell)] = index;
            }

            if (NumberSyntax.Plain.TryParse(level, out var number) && Cell.Format(number) == level)
            {
                _indices[Cell.Key(number)] = index;
            }
        }
    }

    /// <summary>
    /// As the file declares them, or numerically where all are numbers, else alphabetically with case only breaking ties.
    /// </summary>
    public static List<string> Learn(ReadOnlySpan<double> cells, TableColumn? column)
    {
        var keys = new HashSet<long>();
        foreach (var cell in cells)
        {
            keys.Add(Cell.Key(cell));
        }

        var distinct = keys.Select(BitConverter.Int64BitsToDouble).ToList();
        List<string> sorted = column is null ? [.. distinct.Order().Select(Cell.Format)]
            : distinct.Exists(Cell.IsText) ? Alphabetical(distinct.Select(column.Format))
            : [.. distinct.Select(cell => (Number: column.Decode(cell), Level: column.Format(cell)))
                .OrderBy(cell => cell.Number).ThenBy(cell => cell.Level, StringComparer.Ordinal).Select(cell => cell.Level)];
        if (column?.DeclaredLevels is not { } declared)
        {
            return sorted;
        }

        // A declared 01 is the level 1 where the column's codes stand for their numbers.
        var found = sorted.ToHashSet();
        string Named(string level) =>
            found.Contains(level) || column.CodesAreText || column.TextCount > 0 || ColumnCodes.NumberOf(level) is not { } number
                ? level
                : Cell.Format(number);
        return [.. declared.Select(Named).Where(found.Contains).Union(sorted)];
    }

    /// <summary>A seed deals levels to folds in this order. Among text, 007 sorts as 7, which is how journals know it.</summary>
    public static List<string> LearnForFolds(ReadOnlySpan<double> cells, TableColumn column)
    {
        var levels = Learn(cells, column);
        if (column.DeclaredLevels is not null)
        {
            // A factor gives the folds that its labels would in a text file.
            string Plain(string level) => ColumnCodes.NumberOf(level) is { } number ? Cell.Format(number) : level;
            var alike = levels.Order(StringComparer.Ordinal).ToLookup(Plain);
            return levels.TrueForAll(level => ColumnCodes.NumberOf(level) is not null)
                ? [.. levels.OrderBy(ColumnCodes.NumberOf).ThenBy(level => level, StringComparer.Ordinal)]
                : [.. Alphabetical(alike.Select(spellings => spellings.Key)).SelectMany(level => alike[level])];
        }

        if (column.Codes.Count == 0 || levels.TrueForAll(level => ColumnCodes.NumberOf(level) is not null))
        {
            return levels;
        }

        var plain = column.Codes.Index().ToDictionary(code => code.Item, code => Cell.Format(column.Decode(Cell.OfCode(code.Index))));
        var spellings = levels.ToLookup(level => plain.GetValueOrDefault(level, level));
        return [.. Alphabetical(spellings.Select(alike => alike.Key)).SelectMany(level => spellings[level])];
    }

    public static List<string> Alphabetical(IEnumerable<string> levels) =>
    [
        .. levels.Distinct().OrderBy(level => level.ToLowerInvariant(), StringComparer.Ordinal)
            .ThenByDescending(level => level, StringComparer.Ordinal),
    ];

    public int IndexOf(double cell) => _indices.GetValueOrDefault(Cell.Key(cell), Unseen);
}
