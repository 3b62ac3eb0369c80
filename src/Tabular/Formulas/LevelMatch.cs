using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Where the levels of a match come from. Learning leaves only listed ones.</summary>
internal enum LevelCoding
{
    Listed,

    /// <summary>as.numeric() of a factor: all its levels, even those that no row has.</summary>
    Declared,

    /// <summary>as.numeric(factor(x)): the levels that occur.</summary>
    Occurring,
}

/// <summary>Turns a category into a number: its place among some levels, from 1. It is 0 for any other level, and NaN for NA.</summary>
internal sealed class LevelMatch
{
    private readonly Dictionary<string, int> _places = [];

    public LevelMatch(Category source, IReadOnlyList<string> levels)
    {
        (Source, Levels) = (source, levels);
        foreach (var (index, level) in levels.Index())
        {
            _places.TryAdd(level, index + 1);
        }
    }

    public LevelCoding Coding { get; init; }

    public Category Source { get; }

    public IReadOnlyList<string> Levels { get; }

    public string Key => $"match({Source.Key},{Category.KeyOf(Levels)}){(Coding == LevelCoding.Listed ? "" : Coding)}";

    public double PlaceOf(string? level) => level is null ? double.NaN : _places.GetValueOrDefault(level);

    public void Evaluate(RowSelection rows, int firstRow, Span<double> places)
    {
        var levels = Source.Read(rows, firstRow, places.Length);
        for (var row = 0; row < places.Length; row++)
        {
            places[row] = PlaceOf(levels[row]);
        }
    }
}
