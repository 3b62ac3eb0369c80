using System.IO.Enumeration;
using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>One of the files that make a table together.</summary>
/// <param name="Path">In full.</param>
/// <param name="Name">For messages: from the table's folder down.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="KeyValues">Its cell in each of <see cref="PartListing.Keys"/>.</param>
internal sealed record Part(string Path, string Name, long Bytes, string[] KeyValues)
{
    /// <summary>The name of an earlier part with the same bytes and keys.</summary>
    public string? CopyOf { get; init; }

    /// <summary>The version that is meant, if the part is in a bucket.</summary>
    public string? ETag { get; init; }

    public Stream Open(bool isGlance, CancellationToken cancellation) => ETag is null
        ? new DiskFile(Path).Open(isGlance, cancellation)
        : new ObjectStream(new(ObjectAddress.Parse(Path), Bytes, ETag), isGlance, cancellation);
}

/// <summary>The part files in a folder or under a pattern, as Spark and DuckDB write them.</summary>
/// <param name="Source">What messages call the table.</param>
/// <param name="Keys">The columns that folders named key=value stand for.</param>
/// <param name="Parts">In the order of their paths, with numbers in them compared as numbers.</param>
internal sealed partial record PartListing(string Source, string[] Keys, Part[] Parts)
{
    private const string AnyFolders = "**";
    private const string HiveNull = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>Only links that lead in a circle go deeper.</summary>
    private const int MostDepth = 32;

    public static bool IsMeantBy(string path) => Entry.AddressIn(path) is { } address
        ? BucketFile.MeansFolder(address) || (IsPattern(path) && !StoredFile.At(path).Exists)
        : Directory.Exists(path) || (IsPattern(path) && !File.Exists(path));

    public static PartListing Of(string path, Action<Diagnostic> warn)
    {
        var (top, pattern) = (Folder.At(path), new List<string>());
        for (; IsPattern(top.Path) && !top.Exists; top = top.Parent!)
        {
            pattern.Insert(0, top.Name);
        }

        var found = (top.Exists ? Matches(top, [.. pattern], 0, warn) : []).DistinctBy(file => file.Path)
            .Select(file => (File: file, Steps: top.StepsTo(file)))
            .Select(each => new ListedFile(each.File, string.Join('/', [top.Name, .. each.Steps]), KeysIn(each.Steps[..^1])))
            .OrderBy(each => Digits().Replace(each.Name, digits => digits.Value.PadLeft(20, '0')), StringComparer.Ordinal)
            .ThenBy(each => each.Name, StringComparer.Ordinal).ToList();
        (found, var originals) = RepeatedParts.Sort(Sidecars.LeaveOut(found, warn), warn);
        LakeTables.RefuseMembers(found.Select(each => (each.File, each.Name)));
        if (found is not [var first, ..])
        {
            throw new InputException(
                Code.UnreadableFile, pattern is [] ? $"The folder {path} has no files." : $"No file matches '{path}'.");
        }

        string[] keys = [.. first.Keys.Select(pair => pair.Key)];
        foreach (var other in found.Where(other => !other.Keys.Select(pair => pair.Key).Distinct().SequenceEqual(keys)))
        {
            throw new InputException(Code.MalformedTable,
                $"Each part must lie in folders with the same keys, each named once, but {first.Name} and {other.Name} do not.");
        }

        if (found.DistinctBy(each => Path.GetExtension(each.File.Name).ToLowerInvariant()).ToList() is [var one, var another, ..])
        {
            warn(new(Code.DoubtfulParts,
                $"{one.Name} and {another.Name} are files of different kinds. If both hold the same rows, those count twice."));
        }

        Part PartOf(ListedFile each) => new(each.File.Path, each.Name, each.File.ReadLength(), [.. each.Keys.Select(pair => pair.Value)])
        {
            CopyOf = originals.GetValueOrDefault(each),
            ETag = each.File.ETag,
        };
        Part[] parts = [.. found.Select(PartOf)];
        LateChanges.Remember(path, parts);
        return new PartListing(TableReader.SourceName(path), keys, parts);
    }

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?');

    /// <summary>Such as _SUCCESS, a checksum, or a folder of unfinished work.</summary>
    private static bool IsMarker(Entry entry) =>
        entry.Name.StartsWith('.') || (entry.Name.StartsWith('_') && !entry.Name.Contains('='))
        || entry.Name.EndsWith("$folder$", StringComparison.Ordinal);

    /// <summary>A folder that the pattern has led to stands for all that is in it.</summary>
    private static IEnumerable<StoredFile> Matches(Entry entry, string[] pattern, int depth, Action<Diagnostic> warn)
    {
        if (entry is not Folder folder)
        {
            return pattern is [] or [AnyFolders] ? [(StoredFile)entry] : [];
        }

        if (pattern is [] or [AnyFolders])
        {
            LakeTables.RefuseRoot(folder);
        }

        var entries = Entries(folder, isDeep: pattern is [] or [AnyFolders, ..], depth, warn);
        IEnumerable<StoredFile> Below(IEnumerable<Entry> chosen, string[] rest) =>
            chosen.SelectMany(child => Matches(child, rest, depth + 1, warn));
        return pattern switch
        {
            [] or [AnyFolders] => Below(entries, pattern),
            [AnyFolders, var next, .. var rest] => Below(Named(entries, next), rest).Concat(Below(entries, pattern)),
            _ => Below(Named(entries, pattern[0]), pattern[1..]),
        };
    }

    private static IEnumerable<Entry> Named(IEnumerable<Entry> entries, string pattern) =>
        entries.Where(entry => FileSystemName.MatchesSimpleExpression(
            pattern, entry.Name, ignoreCase: OperatingSystem.IsWindows() && entry is DiskFile or DiskFolder));

    private static List<Entry> Entries(Folder folder, bool isDeep, int depth, Action<Diagnostic> warn)
    {
        IReadOnlyList<Entry> entries;
        try
        {
            entries = depth <= MostDepth ? folder.List(isDeep) : throw new IOException("A link leads in a circle.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.UnreadableFile, $"Cannot read {folder.Path}: {fault.Message}", fault);
        }

        if (entries.Any(entry => entry.Name == "_temporary"))
        {
            warn(new(Code.DoubtfulParts, $"{folder.Name} has a folder _temporary, so the job that writes it may not have finished."));
        }

        return [.. entries.Where(entry => !IsMarker(entry))];
    }

    private static List<(string Key, string Value)> KeysIn(IEnumerable<string> folders) =>
    [
        .. folders.Select(folder => folder.Split('=', 2)).Where(pair => pair is [not "", _])
            .Select(pair => (Uri.UnescapeDataString(pair[0]), pair[1] == HiveNull ? "" : Uri.UnescapeDataString(pair[1]))),
    ];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
