namespace VgpencrCluster.Tabular.Tables;

/// <summary>A file's column names, and where each of its fields is stored.</summary>
internal sealed class TableHeader
{
    /// <summary>How far down a header is looked for.</summary>
    public const int SearchedRows = 100;

    private const int NotStored = -1;

    private readonly string[] _names;
    private readonly int[] _slots;
    private readonly bool[] _hasUnnamedValues;
    private readonly string _source;

    public TableHeader(IEnumerable<string> fields, string source, ColumnRequest request, Action<Diagnostic> warn, bool tidiesNames = true)
    {
        _source = source;
        _names = [.. tidiesNames ? fields.Select(Clean) : fields];
        if (_names.Length > TableLimits.Columns)
        {
            throw new InputException(Code.TooLarge, $"{source} has {_names.Length:N0} columns, and the limit is {TableLimits.Columns:N0}.");
        }

        _ = Rename(request.Expected, ColumnNames.IgnoringGaps);
        MatchCase(request.Expected, warn);
        var chosen = request.Choose([.. _names.Where(name => name.Length > 0).Distinct()]).ToHashSet();
        var places = new Dictionary<string, int>();
        _slots = new int[_names.Length];
        _hasUnnamedValues = new bool[_names.Length];
        for (var field = 0; field < _names.Length; field++)
        {
            var name = _names[field];
            _slots[field] = chosen.Contains(name) ? places.Count : NotStored;
            if (_slots[field] != NotStored && !places.TryAdd(name, field))
            {
                throw new InputException(Code.MalformedTable,
                    $"{source}: columns {places[name] + 1} and {field + 1} are both named '{name}'. Rename one.");
            }
        }

        NamedWidth = Array.FindLastIndex(_names, name => name.Length > 0) + 1;
        Columns = [.. _names.Where(chosen.Contains)
            .Select((name, slot) => new TableColumn(name, slot) { KeepsCodes = request.HoldsLevels(name) })];
    }

    public int Width => _names.Length;

    /// <summary>The number of fields up to the last that has a name.</summary>
    public int NamedWidth { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>
    /// Which of a file's first rows holds the names: the first that is about as full as the table and has the most of
    /// the expected ones. Titles, export details and group headings above it have fewer. −1 where all rows are blank.
    /// </summary>
    public static int Find(IReadOnlyList<string[]> rows, IReadOnlyCollection<string> expected)
    {
        var filled = rows.Take(SearchedRows).Select(row => row.Count(field => field.Length > 0)).ToList();
        var widths = filled.Where(count => count > 0).Order().ToList();
        if (widths.Count == 0)
        {
            return -1;
        }

        var names = expected.ToHashSet(ColumnNames.IgnoringGapsAndCase);
        var usual = widths[widths.Count / 2];
        return Enumerable.Range(0, filled.Count)
            .Where(row => 2 * filled[row] > usual || (2 * filled[row] == usual && CountMatches(rows[row], names) > 0))
            .MaxBy(row => CountMatches(rows[row], names));
    }

    public static int CountMatches(string[] fields, HashSet<string> names) =>
        fields.Select(Clean).Where(names.Contains).Distinct(names.Comparer).Count();

    /// <summary>The slot of a field's column, or a negative number where it is not stored.</summary>
    public int SlotOf(int field) => field < _slots.Length ? _slots[field] : NotStored;

    /// <summary>Records that a field that is not stored holds a value. Threads may race here: all write the same.</summary>
    public void NoteValue(int field)
    {
        if (_names[field].Length == 0)
        {
            _hasUnnamedValues[field] = true;
        }
    }

    public void WarnOfUnnamedColumns(Action<Diagnostic> warn)
    {
        // R and pandas write row names as a first column without a name.
        var unnamed = Enumerable.Range(1, Math.Max(0, Width - 1)).Where(field => _hasUnnamedValues[field]).ToList();
        if (unnamed.Count > 0)
        {
            warn(new(Code.ColumnLeftOut,
                $"{_source}: left out for having no name: column {Wording.List(unnamed.Select(field => $"{field + 1}"))}."));
        }
    }

    /// <summary>SAS and databases change the case of names.</summary>
    private void MatchCase(IReadOnlyCollection<string> expected, Action<Diagnostic> warn)
    {
        if (Rename(expected, ColumnNames.IgnoringGapsAndCase) is [_, ..] matched)
        {
            warn(new(Code.LayoutAssumed, $"{_source}: names that differ only in case are read as the same: {Wording.List(matched)}."));
        }
    }

    /// <summary>An absent name takes the one column that the comparer finds equal to it. Returns the changes in words.</summary>
    private List<string> Rename(IReadOnlyCollection<string> expected, ColumnNames comparer)
    {
        var wanted = expected.ToHashSet();
        var absent = wanted.Except(_names).GroupBy(name => name, comparer).ToList();
        var spare = Enumerable.Range(0, absent.Count == 0 ? 0 : Width).Where(field => !wanted.Contains(_names[field]))
            .ToLookup(field => _names[field], comparer);
        var matched = new List<string>();
        foreach (var alike in absent)
        {
            if (alike.Count() == 1 && spare[alike.Key].ToList() is [var field])
            {
                matched.Add($"{Wording.Quote(_names[field])} as {Wording.Quote(alike.Key)}");
                _names[field] = alike.Key;
            }
        }

        return matched;
    }

    private static string Clean(string field) =>
        field is "Unnamed: 0" or "__index_level_0__" ? "" : Accents.Compose(CellParser.Trim(field)).ToString();
}
