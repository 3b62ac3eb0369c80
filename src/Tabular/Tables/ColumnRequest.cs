namespace VgpencrCluster.Tabular.Tables;

/// <summary>What the caller needs from a file.</summary>
/// <param name="Expected">Names that the header should hold. They tell it from a title above it.</param>
/// <param name="Choose">Picks the columns to store from the header's names, or refuses them, before any row is read.</param>
/// <param name="AsText">Takes cells as they are written, so that "007" and "NA" stay names.</param>
internal sealed record ColumnRequest(
    IReadOnlyCollection<string> Expected, Func<IReadOnlyList<string>, IEnumerable<string>> Choose, bool AsText = false)
{
    public static ColumnRequest Everything { get; } = new([], names => names);

    /// <summary>Whether a chosen column will serve as levels, so that 042 and 0042 must stay apart in it.</summary>
    public Func<string, bool> HoldsLevels { get; init; } = _ => false;

    /// <summary>Whether the layout of a text is to be judged from as few lines as can show it.</summary>
    public bool IsGlance { get; init; }
}
