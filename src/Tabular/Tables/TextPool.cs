namespace VgpencrCluster.Tabular.Tables;

/// <summary>Numbers distinct texts in order of first appearance.</summary>
internal sealed class TextPool
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _indices =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public List<string> Texts { get; } = [];

    public int IndexOf(ReadOnlySpan<char> text)
    {
        if (!_indices.TryGetValue(text, out var index))
        {
            index = Texts.Count;
            Texts.Add(text.ToString());
            _indices.Dictionary.Add(Texts[index], index);
        }

        return index;
    }
}
