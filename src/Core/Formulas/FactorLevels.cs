using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas;

/// <summary>Matches cells to a factor's levels. A level is stored as text, but a number matches however it is written.</summary>
internal sealed class FactorLevels
{
    public const int Unseen = -1;

    private readonly Dictionary<long, int> _indices = [];

    /// <param name="levels">The learned levels.</param>
    /// <param name="column">Where the cells come from; null for computed numbers.</param>
    public FactorLevels(IReadOnlyList<string> levels, TableColumn? column)
    {
        var texts = (column?.Texts ?? []).Index().ToDictionary(text => text.Item, text => Cell.OfText(text.Index));
        foreach (var (index, level) in levels.Index())
        {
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
    /// Numerically where all are numbers, else alphabetically with case only breaking ties, on every machine alike.
    /// </summary>
    public static List<string> Learn(ReadOnlySpan<double> cells, TableColumn? column)
    {
        var keys = new HashSet<long>();
        foreach (var cell in cells)
        {
            keys.Add(Cell.Key(cell));
        }

        var distinct = keys.Select(BitConverter.Int64BitsToDouble).ToList();
        return column is not null && distinct.Exists(Cell.IsText)
            ? Alphabetical(distinct.Select(column.Format))
            : [.. distinct.Order().Select(Cell.Format)];
    }

    public static List<string> Alphabetical(IEnumerable<string> levels) =>
    [
        .. levels.Distinct().OrderBy(level => level.ToLowerInvariant(), StringComparer.Ordinal)
            .ThenByDescending(level => level, StringComparer.Ordinal),
    ];

    public int IndexOf(double cell) => _indices.GetValueOrDefault(Cell.Key(cell), Unseen);
}
