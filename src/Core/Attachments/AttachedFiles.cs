using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Attachments;

/// <summary>The genotypes and the matrix that go with a table, if it has any.</summary>
internal sealed class AttachedFiles : IDisposable
{
    private readonly List<IAttachedFile> _files = [];

    public AttachedFiles(TableOptions options)
    {
        if (options.MatrixPath is { } matrix)
        {
            _files.Add(new MatrixMarketFile(matrix, options.MatrixNamesPath));
        }

        if (options.GenotypesPrefix is { } prefix)
        {
            _files.Add(Genotypes = new PlinkFiles(prefix));
        }
    }

    public PlinkFiles? Genotypes { get; }

    public IEnumerable<string> Names => _files.SelectMany(file => file.Names);

    /// <summary>Reads the table, whose header the request sees with the attached columns after its own.</summary>
    public Table ReadTable(string path, TableOptions options, Action<Diagnostic> warn, ColumnRequest request)
    {
        if (_files.Count == 0)
        {
            return TableReader.Read(path, options, warn, request);
        }

        string[] ids = Genotypes is null ? [] : [PlinkFiles.PersonColumn];
        HashSet<string> chosen = [];
        IEnumerable<string> Choose(IReadOnlyList<string> own) => chosen = [.. request.Choose(Join(own, path, ids)), .. ids];
        var joint = new ColumnRequest([.. request.Expected.Except(Names), .. ids], Choose)
        {
            HoldsLevels = name => ids.Contains(name) || request.HoldsLevels(name),
        };
        var table = TableReader.Read(path, options, warn, joint);
        return table.FilledBy(() => _files.ForEach(file => table.Attach(file, chosen.Contains)));
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private List<string> Join(IReadOnlyList<string> own, string path, string[] ids)
    {
        var table = TableReader.SourceName(path);
        if (ids.Except(own).FirstOrDefault() is { } absent)
        {
            throw new InputException(Code.UnknownColumn, $"{UserOption.Genotypes}: {Wording.UnknownColumn(absent, own, table)}");
        }

        var sources = own.ToDictionary(name => name, _ => table);
        foreach (var (file, name) in _files.SelectMany(file => file.Names, (file, name) => (file, name)))
        {
            if (!sources.TryAdd(name, file.Source))
            {
                var place = sources[name] == file.Source ? $"twice in {file.Source}" : $"both in {sources[name]} and in {file.Source}";
                throw new InputException(Code.MalformedTable,
                    $"The name {Wording.Quote(name)} is {place}. Give each column a name of its own.");
            }
        }

        return [.. own, .. Names];
    }
}
