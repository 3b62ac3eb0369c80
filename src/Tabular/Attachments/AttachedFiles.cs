using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>The genotypes and the matrix that go with a table, if it has any.</summary>
internal sealed class AttachedFiles : IDisposable
{
    /// <summary>What PLINK 2 writes for a missing category.</summary>
    private const string NoCategory = "NONE";

    private readonly List<IAttachedFile> _files = [];
    private Action<IReadOnlyList<string>>? _settleVariants;

    public AttachedFiles(TableOptions options)
    {
        if (options.MatrixPath is { } matrix)
        {
            _files.Add(Matrix = new MatrixMarketFile(matrix, options.MatrixNamesPath));
        }

        if (options.GenotypesPrefix is { } prefix)
        {
            _files.Add(Genotypes = new PlinkFiles(prefix));
        }
    }

    public PlinkFiles? Genotypes { get; }

    public MatrixMarketFile? Matrix { get; }

    /// <summary>How many of the names that a request sees come from these files.</summary>
    public int NameCount { get; private set; }

    public IEnumerable<string> Names => _files.SelectMany(file => file.Names);

    /// <summary>Puts a model's view of the genotypes in their place. It is settled once the table's own columns are known.</summary>
    public void Follow(CohortVariants cohort, Func<string, bool> matters, bool fillsAbsent, Action<Diagnostic> warn)
    {
        _files[^1] = cohort;
        _settleVariants = own => cohort.Settle(own.Concat(_files[..^1].SelectMany(file => file.Names)), matters, fillsAbsent, warn);
    }

    /// <summary>Reads the table, whose header the request sees with the attached columns after its own.</summary>
    public Table ReadTable(string path, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        if (_files.Count == 0)
        {
            return TableReader.Read(path, options, warn, request);
        }

        var ids = Genotypes is null ? [] : IdColumns.Spellings;
        HashSet<string> chosen = [];
        Dictionary<string, string> unmarked = [];
        IEnumerable<string> Choose(IReadOnlyList<string> header)
        {
            unmarked = Genotypes is null ? [] : IdColumns.Unmarked(header, request.Expected);
            List<string> own = [.. header.Select(name => unmarked.GetValueOrDefault(name, name))];
            RequireIds(own, path);
            _settleVariants?.Invoke(own);
            var count = own.Count + _files.Sum(file => file.Names.Count);
            HashSet<string> known = new(count), repeated = [];
            var names = new List<string>(count);
            foreach (var name in own.Concat(Names))
            {
                (known.Add(name) ? names : (ICollection<string>)repeated).Add(name);
            }

            NameCount = names.Count - own.Count;
            known.Clear();
            known.UnionWith(request.Choose(names));
            chosen = known;
            RefuseRepeatedNames(own, path, [.. repeated.Where(chosen.Contains)]);
            return header.Where(chosen.Contains).Concat(ids);
        }

        var expected = request.Expected.ToHashSet();
        expected.ExceptWith(Names);
        var joint = new ColumnRequest([.. expected, .. ids], Choose)
        {
            HoldsLevels = name => ids.Contains(name) || request.HoldsLevels(name),
        };
        var table = TableReader.Read(path, options, warn, joint);
        table = Genotypes is null ? table : WithPeople(IdColumns.Renamed(table, unmarked), options, unmarked.Count > 0, warn);
        return table.FilledBy(() => _files.ForEach(file => table.Attach(file, chosen.Contains)));
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private Table WithPeople(Table table, TableOptions options, bool isOfPlink2, Action<Diagnostic> warn)
    {
        var result = table;
        table.FilledBy(() =>
        {
            BedPadding.Check(Genotypes!, warn);
            if (isOfPlink2 && table.Columns.Where(column => column.Texts.Contains(NoCategory)).ToList() is [_, ..] columns)
            {
                warn(new(Code.MissingCode,
                    $"{table.Source}: {NoCategory} is used as a level in {Wording.QuoteAll(columns.Select(column => column.Name))}, though "
                    + $"PLINK 2 writes it for a missing category. If it is one, give {UserOption.Na} {NoCategory}."));
            }

            result = options.DropsUngenotyped ? Genotypes!.People.WithoutStrangers(table, warn) : table;
        });
        return result;
    }

    private void RequireIds(List<string> own, string path)
    {
        if (Genotypes is not null && !own.Contains(PlinkFiles.PersonColumn))
        {
            throw new InputException(Code.UnknownColumn,
                $"{UserOption.Genotypes}: {Wording.UnknownColumn(PlinkFiles.PersonColumn, own, TableReader.SourceName(path))}");
        }
    }

    /// <summary>Variants without an id are all named '.', which matters only if that name is used.</summary>
    private void RefuseRepeatedNames(List<string> own, string path, HashSet<string> repeated)
    {
        var table = TableReader.SourceName(path);
        var sources = own.ToDictionary(name => name, _ => table);
        foreach (var (file, name) in _files.SelectMany(file => file.Names, (file, name) => (file, name)))
        {
            if (repeated.Contains(name) && !sources.TryAdd(name, file.Source))
            {
                var place = sources[name] == file.Source ? $"twice in {file.Source}" : $"both in {sources[name]} and in {file.Source}";
                throw new InputException(Code.MalformedTable,
                    $"The name {Wording.Quote(name)} is {place}. Give each column a name of its own.");
            }
        }
    }
}
