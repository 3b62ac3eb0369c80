using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core;

/// <summary>How rows are dealt into folds. Labels may be of any type that sorts, with one for each row.</summary>
public sealed class FoldScheme
{
    private FoldScheme(FoldKind kind, int folds, int[]? labels)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(folds, 2);
        (Kind, Count, Labels) = (kind, folds, labels);
    }

    internal FoldKind Kind { get; }

    internal int Count { get; }

    internal int[]? Labels { get; }

    /// <summary>Rows are dealt at random into so many folds.</summary>
    public static FoldScheme Random(int folds) => new(FoldKind.Random, folds, null);

    /// <summary>Each label is a fold. There can be one repeat only.</summary>
    public static FoldScheme Given<T>(IEnumerable<T> labels)
        where T : IComparable<T>
    {
        var levels = Levels(labels);
        Arguments.Require(levels.Contains(1), "Cross-validation needs two different labels or more.", nameof(labels));
        return new FoldScheme(FoldKind.Given, levels.Max() + 1, levels);
    }

    /// <summary>Rows with one label, such as a subject's visits, stay together in a random fold.</summary>
    public static FoldScheme Grouped<T>(IEnumerable<T> labels, int folds)
        where T : IComparable<T> => new(FoldKind.Grouped, folds, Levels(labels));

    /// <summary>Rows with one label, or with neighbouring ones, are spread evenly over random folds.</summary>
    public static FoldScheme Stratified<T>(IEnumerable<T> labels, int folds)
        where T : IComparable<T> => new(FoldKind.Stratified, folds, Levels(labels));

    private static int[] Levels<T>(IEnumerable<T> labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        T[] values = [.. labels];
        Arguments.Require(!values.Any(label => label is null or double.NaN or float.NaN), "A label is null or NaN.", nameof(labels));

        // The order decides the partition, so it must not depend on the caller's culture.
        var order = StringComparer.Ordinal as IComparer<T> ?? Comparer<T>.Default;
        T[] sorted = [.. new SortedSet<T>(values, order)];
        return Array.ConvertAll(values, label => Array.BinarySearch(sorted, label, order));
    }
}
