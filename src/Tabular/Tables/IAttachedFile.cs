using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// A second file that adds columns of numbers to a table, and keeps them in its own compact form. Any thread may read it.
/// </summary>
internal interface IAttachedFile : IDisposable
{
    /// <summary>The file's name, for messages.</summary>
    string Source { get; }

    IReadOnlyList<string> Names { get; }

    /// <summary>Matches the table's rows to its own, or refuses them. Returns the reader of each of its columns.</summary>
    Func<int, IAttachedColumn> Match(Table table);
}

/// <summary>With a number for each row of the table.</summary>
internal interface IAttachedColumn
{
    void Read(int firstRow, Span<double> cells);

    CompactColumn Compact(RowSelection rows);
}
