using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>A file that assigns columns to groups, and weights to those. Columns are matched by name, so its order means nothing.</summary>
internal sealed class GroupMap
{
    private const string WeightColumn = "weight";

    private static readonly string[] Header = ["column", "group"];

    private readonly Dictionary<string, (List<string?> Groups, string Place)> _entries = [];
    private readonly GroupWeights _weights = new();
    private readonly string _source;

    private GroupMap(Table table)
    {
        _source = table.Source;
        var (columns, groups) = (table["column"], table["group"]);
        var weights = table.Columns.FirstOrDefault(column => column.Name == WeightColumn);
        for (var row = 0; row < table.RowCount; row++)
        {
            string? Text(TableColumn? column) => column is not null && table.CellAt(column, row) is var cell && Cell.IsText(cell)
                ? column.Format(cell)
                : null;

            // No group, as R and pandas write it, leaves a column in a group of its own.
            var (column, group, place) = (Text(columns), Text(groups) is not "NA" and var name ? name : null, table.Locate(row));
            var weight = GroupWeights.Parse(Text(weights), place);
            if (column is null && Text(groups) is { } lonely)
            {
                throw new InputException(Code.BadGroups, $"{place}: group {Wording.Quote(lonely)} has no column beside it.");
            }

            if (column is not null)
            {
                _weights.Add(group, column, weight, place);
            }

            if (column is not null && (group is not null || weight is not (null or 1)))
            {
                _entries.TryAdd(column, ([], place));
                _entries[column].Groups.Add(group);
            }
        }

        if (_entries.Count == 0)
        {
            throw new InputException(Code.BadGroups, $"{_source} assigns no column to a group.");
        }
    }

    public IEnumerable<string> GroupNames => _entries.Values.SelectMany(entry => entry.Groups).OfType<string>().Distinct();

    /// <summary>With <paramref name="bytes"/>, the path only names the file.</summary>
    public static GroupMap Read(string path, byte[]? bytes, TableOptions dataOptions, Action<Diagnostic> warn)
    {
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            var source = TableReader.SourceName(path);
            if (!Header.All(names.Contains))
            {
                throw new InputException(Code.BadGroups, $"{source} needs the header 'column,group', but has {Wording.QuoteAll(names)}.");
            }

            if (!names.Contains(WeightColumn)
                && names.FirstOrDefault(name => name.Contains(WeightColumn, StringComparison.OrdinalIgnoreCase)) is { } near)
            {
                warn(new(Code.ColumnLeftOut,
                    $"{source}: column {Wording.Quote(near)} is not used. To weight the groups' penalties, name it '{WeightColumn}'."));
            }

            return [.. Header, WeightColumn];
        }

        var options = new TableOptions { Encoding = dataOptions.Encoding };
        var request = new ColumnRequest([.. Header, WeightColumn], Choose, AsText: true);
        using var table = bytes is null
            ? TableReader.Read(path, options, warn, request)
            : TableReader.Read(new MemoryStream(bytes), TableReader.SourceName(path), options, warn, request);
        return new GroupMap(table);
    }

    /// <summary>Groups the main effects of the mapped columns. Interactions stay groups of their own.</summary>
    public List<Term> Apply(IReadOnlyList<Term> terms, IReadOnlyList<string> names, string dataSource, Action<Diagnostic> warn)
    {
        var listed = ListedNames(names);
        if (_entries.Keys.Except(listed.Values).FirstOrDefault() is { } unknown)
        {
            throw new InputException(Code.BadGroups, $"{_entries[unknown].Place}: {Wording.UnknownColumn(unknown, names, dataSource)}");
        }

        var used = new HashSet<string>();
        var grouped = new List<Term>();
        foreach (var term in terms)
        {
            if (term.MainColumn is { } name && listed.TryGetValue(name, out var column) && _entries.TryGetValue(column, out var entry))
            {
                used.Add(column);
                grouped.Add(term.Group is null || entry.Groups.Contains(term.Group)
                    ? Join(term, entry.Groups, column)
                    : throw new InputException(Code.BadGroups,
                        $"{entry.Place}: the formula has already put {term.Name} in group {Wording.Quote(term.Group)}. "
                        + "To have it in both groups, list both in this file."));
            }
            else
            {
                // The formula may add terms to a group of the file by giving its name.
                grouped.Add(term.Group is null ? term : Join(term, [term.Group], column: ""));
            }
        }

        if (used.Count < _entries.Count)
        {
            warn(new(Code.UnusedGroupEntry, $"{_source} lists columns that have no main effect in the formula: "
                + $"{Wording.QuoteAll(_entries.Keys.Except(used))}."));
        }

        return grouped;
    }

    /// <summary>What this file calls each of the data's columns that it lists. A line break in a name may be a space here.</summary>
    private Dictionary<string, string> ListedNames(IReadOnlyList<string> names)
    {
        var listed = names.Where(_entries.ContainsKey).Distinct().ToDictionary(name => name);
        var spare = names.Except(_entries.Keys).ToLookup(name => name, ColumnNames.IgnoringGaps);
        foreach (var absent in _entries.Keys.Except(names).Where(absent => spare[absent].Count() == 1))
        {
            listed.TryAdd(spare[absent].Single(), absent);
        }

        return listed;
    }

    private Term Join(Term term, List<string?> groups, string column)
    {
        List<Membership> all =
            [.. groups.Distinct().Order(StringComparer.Ordinal).Select(group => new Membership(group, _weights.Of(group, column)))];
        return term with { Mapped = all, IsKept = term.IsKept || all.Exists(membership => membership.Weight == 0) };
    }
}
