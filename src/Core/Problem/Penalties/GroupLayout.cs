namespace VgpencrCluster.Core.Problem.Penalties;

/// <summary>How the columns of a design fall into groups. Each group's columns are adjacent.</summary>
internal sealed class GroupLayout
{
    private readonly int[] _starts;
    private readonly bool[] _kept;

    /// <param name="sizes">The number of columns in each group.</param>
    /// <param name="kept">For each group, whether it is always in the model.</param>
    public GroupLayout(IReadOnlyList<int> sizes, IReadOnlyList<bool> kept)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(kept.Count, sizes.Count);
        _kept = [.. kept];
        _starts = new int[sizes.Count + 1];
        for (var group = 0; group < sizes.Count; group++)
        {
            _starts[group + 1] = _starts[group] + sizes[group];
            LargestSize = Math.Max(LargestSize, sizes[group]);
        }
    }

    public int Count => _kept.Length;

    public int Columns => _starts[^1];

    public int KeptColumns => Columns - Droppable.Sum(Size);

    public int LargestSize { get; }

    /// <summary>For each group, the user's positive factor on its penalty. Null where all are 1.</summary>
    public double[]? PenaltyWeights { get; init; }

    /// <summary>The groups that are not kept.</summary>
    public IEnumerable<int> Droppable => Enumerable.Range(0, Count).Where(group => !_kept[group]);

    private int[] KeptGroups => field ??= [.. Enumerable.Range(0, Count).Where(IsKept)];

    public IEnumerable<int> Kept => Enumerable.Range(0, Count).Where(IsKept);

    public int Start(int group) => _starts[group];

    public int Size(int group) => _starts[group + 1] - _starts[group];

    public bool IsKept(int group) => _kept[group];

    /// <summary>Whether a group is in a model: it is kept, or one of its coefficients is not 0.</summary>
    public bool IsSelected(double[] coefficients, int group) =>
        _kept[group] || coefficients.AsSpan(Start(group), Size(group)).ContainsAnyExcept(0);

    /// <summary>In ascending order, the groups that are kept or hold one of these columns.</summary>
    public IEnumerable<int> Selected(IEnumerable<int> columns) => KeptGroups.Union(columns.Select(GroupOf)).Order();

    /// <summary>Each column as a group of its own.</summary>
    public GroupLayout Ungrouped() => new([.. Enumerable.Repeat(1, Columns)], PerColumn(_kept));

    public T[] PerColumn<T>(T[] perGroup) => [.. perGroup.SelectMany((value, group) => Enumerable.Repeat(value, Size(group)))];

    /// <summary>The part of a vector over all columns that belongs to one group.</summary>
    public Span<T> Part<T>(Span<T> perColumn, int group) => perColumn[_starts[group].._starts[group + 1]];

    private int GroupOf(int column) => Array.BinarySearch(_starts, column) is var found && found >= 0 ? found : ~found - 1;
}
