using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>A sparse matrix whose rows are the table's, in the same order.</summary>
internal sealed class MatrixMarketFile : IAttachedFile
{
    private readonly MatrixEntries _entries;

    /// <param name="path">The matrix.</param>
    /// <param name="namesPath">A name on each line, before any tab. Without it the columns are V1, V2, and so on.</param>
    public MatrixMarketFile(string path, string? namesPath)
    {
        (Source, HasNames, _entries) = (Path.GetFileName(path), namesPath is not null, MatrixMarketParser.Read(path));
        Names = namesPath is null ? [.. Enumerable.Range(1, _entries.Columns).Select(number => $"V{number}")] : ReadNames(namesPath);
        if (Names.Count != _entries.Columns)
        {
            throw new InputException(Code.MalformedTable,
                $"{namesPath} has {Wording.Count(Names.Count, "name")}, but {Source} has {Wording.Count(_entries.Columns, "column")}. "
                + "Give one name a line, with no header.");
        }
    }

    public string Source { get; }

    public IReadOnlyList<string> Names { get; }

    public bool HasNames { get; }

    public Func<int, IAttachedColumn> Match(Table table) => table.RowCount == _entries.Rows
        ? column => new Entries(_entries, column)
        : throw new InputException(Code.UnmatchedRows,
            $"{Source} has {Wording.Count(_entries.Rows, "row")} and {Wording.Count(_entries.Columns, "column")}, but {table.Source} has "
            + $"{Wording.Count(table.RowCount, "row")}. "
            + (_entries.Columns == table.RowCount ? "Transpose the matrix." : "The matrix needs the same rows, in the same order."));

    public void Dispose()
    {
    }

    private static List<string> ReadNames(string path) => FrameSource.ReadNames(path) ??
        [.. MatrixMarketParser.Lines(path).Select(line => Accents.Compose(line.Split('\t')[0].Trim().Trim('"')).ToString())
            .Where(name => name.Length > 0)];

    private sealed class Entries(MatrixEntries entries, int column) : IAttachedColumn
    {
        /// <summary>Only for a column that is read in blocks of rows.</summary>
        private SparseColumn? _kept;

        public void Read(int firstRow, Span<double> cells)
        {
            var all = _kept ?? entries.Column(column);
            _kept = cells.Length < entries.Rows ? all : _kept;
            cells.Clear();
            var found = Array.BinarySearch(all.Rows, firstRow);
            for (var entry = found < 0 ? ~found : found; entry < all.Rows.Length && all.Rows[entry] < firstRow + cells.Length; entry++)
            {
                cells[all.Rows[entry] - firstRow] = all.Values[entry];
            }
        }

        public CompactColumn Compact(RowSelection rows)
        {
            var all = _kept ?? entries.Column(column);
            if (rows.TableRows is not { } used)
            {
                return all;
            }

            var kept = all.Rows.Zip(all.Values, (row, value) => (Row: Array.BinarySearch(used, row), Value: value))
                .Where(entry => entry.Row >= 0).ToList();
            return new SparseColumn([.. kept.Select(entry => entry.Row)], [.. kept.Select(entry => entry.Value)]);
        }
    }
}
