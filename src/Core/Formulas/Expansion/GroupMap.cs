using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Expansion;

/// <summary>A file that assigns columns to groups. Columns are matched by name, so its order means nothing.</summary>
internal sealed class GroupMap
{
    private static readonly string[] Header = ["column", "group"];

    private readonly Dictionary<string, (string Group, string Place)> _entries = [];
    private readonly string _source;

    private GroupMap(Table table)
    {
        _source = table.Source;
        var (columns, groups) = (table["column"], table["group"]);
        for (var row = 0; row < table.RowCount; row++)
        {
            string? Text(TableColumn column) => table.CellAt(column, row) is var cell && Cell.IsText(cell)
                ? column.Format(cell)
                : null;
            var (column, group, place) = (Text(columns), Text(groups), table.Locate(row));
            if (column is null && group is not null)
            {
                throw new InputException(Code.BadGroups, $"{place}: group {Wording.Quote(group)} has no column beside it.");
            }

            // No group, as R and pandas write it, leaves a column in a group of its own.
            if (column is not null && group is not (null or "NA") && !_entries.TryAdd(column, (group, place))
                && _entries[column].Group != group)
            {
                throw new InputException(Code.BadGroups,
                    $"{place}: {Wording.Quote(column)} is in two groups, "
                    + $"{Wording.QuoteAll([_entries[column].Group, group])}. Groups cannot overlap.");
            }
        }

        if (_entries.Count == 0)
        {
            throw new InputException(Code.BadGroups, $"{_source} assigns no column to a group.");
        }
    }

    public static GroupMap Read(string path, TableOptions dataOptions, Action<Diagnostic> warn)
    {
        IEnumerable<string> Choose(IReadOnlyList<string> names) =>
            Header.All(names.Contains) ? Header : throw new InputException(Code.BadGroups,
            $"{TableReader.SourceName(path)} needs the header 'column,group', but has {Wording.QuoteAll(names)}.");

        var options = new TableOptions { Encoding = dataOptions.Encoding };
        using var table = TableReader.Read(path, options, warn, new ColumnRequest(Header, Choose, AsText: true));
        return new GroupMap(table);
    }

    /// <summary>Groups the main effects of the mapped columns. Interactions stay groups of their own.</summary>
    public List<Term> Apply(IReadOnlyList<Term> terms, IReadOnlyList<string> names, string dataSource, Action<Diagnostic> warn)
    {
        if (_entries.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new InputException(Code.BadGroups, $"{_entries[unknown].Place}: {Wording.UnknownColumn(unknown, names, dataSource)}");
        }

        var used = new HashSet<string>();
        var grouped = new List<Term>();
        foreach (var term in terms)
        {
            if (term.Predictors is [var only] && only.Features[0].Input.Columns.ToList() is [var column]
                && _entries.TryGetValue(column, out var entry))
            {
                used.Add(column);
                grouped.Add(term.Group is null || term.Group == entry.Group
                    ? term with { Group = entry.Group }
                    : throw new InputException(Code.BadGroups,
                        $"{entry.Place}: the formula has already put {term.Name} in group {Wording.Quote(term.Group)}. "
                        + "Groups cannot overlap."));
            }
            else
            {
                grouped.Add(term);
            }
        }

        if (used.Count < _entries.Count)
        {
            warn(new(Code.UnusedGroupEntry, $"{_source} lists columns that have no main effect in the formula: "
                + $"{Wording.QuoteAll(_entries.Keys.Except(used))}."));
        }

        return grouped;
    }
}
