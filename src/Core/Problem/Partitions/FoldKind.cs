namespace VgpencrCluster.Core.Problem.Partitions;

/// <summary>What the fold labels mean. The numbers are part of a dataset's bytes.</summary>
internal enum FoldKind
{
    /// <summary>There are no labels.</summary>
    Random = 0,

    /// <summary>A label is the fold.</summary>
    Given = 1,

    /// <summary>Items with one label stay together.</summary>
    Grouped = 2,

    /// <summary>Items with one label, or with neighbouring ones, are spread evenly.</summary>
    Stratified = 3,

    /// <summary>Items with one label are a matched set. They stay together, but are no cluster: the likelihood allows for them.</summary>
    Sets = 4,
}
