using System.IO.Enumeration;
using System.Text.RegularExpressions;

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

    public static bool IsMeantBy(string path) => Directory.Exists(path) || (IsPattern(path) && !File.Exists(path));

    public static PartListing Of(string path, Action<Diagnostic> warn)
    {
        var (folder, pattern) = (new DirectoryInfo(path).FullName, new List<string>());
        for (var rest = Path.TrimEndingDirectorySeparator(path); IsPattern(rest) && !Directory.Exists(rest);)
        {
            pattern.Insert(0, Path.GetFileName(rest));
            folder = Path.GetFullPath((rest = Path.GetDirectoryName(rest)!) is "" ? "." : rest);
        }

        var top = new DirectoryInfo(Path.TrimEndingDirectorySeparator(folder));
        var found = (top.Exists ? Matches(top, [.. pattern], 0, warn) : []).DistinctBy(file => file.FullName)
            .Select(file => (File: file, Steps: Path.GetRelativePath(top.FullName, file.FullName).Split(Path.DirectorySeparatorChar)))
            .Select(each => new ListedFile(each.File, string.Join('/', [top.Name, .. each.Steps]), KeysIn(each.Steps[..^1])))
            .OrderBy(each => Digits().Replace(each.Name, digits => digits.Value.PadLeft(20, '0')), StringComparer.Ordinal)
            .ThenBy(each => each.Name, StringComparer.Ordinal).ToList();
        (found, var originals) = RepeatedParts.Sort(Sidecars.LeaveOut(found, warn), warn);
        LakeTables.RefuseMembers(found.Select(each => (each.File.FullName, each.Name)));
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

        if (found.DistinctBy(each => each.File.Extension.ToLowerInvariant()).ToList() is [var one, var another, ..])
        {
            warn(new(Code.DoubtfulParts,
                $"{one.Name} and {another.Name} are files of different kinds. If both hold the same rows, those count twice."));
        }

        Part PartOf(ListedFile each) => new(each.File.FullName, each.Name, each.ReadLength(), [.. each.Keys.Select(pair => pair.Value)])
        {
            CopyOf = originals.GetValueOrDefault(each),
        };
        return new PartListing(TableReader.SourceName(path), keys, [.. found.Select(PartOf)]);
    }

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?');

    /// <summary>Such as _SUCCESS, a checksum, or a folder of unfinished work.</summary>
    private static bool IsMarker(FileSystemInfo entry) =>
        entry.Name[0] == '.' || (entry.Name[0] == '_' && !entry.Name.Contains('='))
        || entry.Name.EndsWith("$folder$", StringComparison.Ordinal);

    /// <summary>A folder that the pattern has led to stands for all that is in it.</summary>
    private static IEnumerable<FileInfo> Matches(FileSystemInfo entry, string[] pattern, int depth, Action<Diagnostic> warn)
    {
        if (entry is not DirectoryInfo folder)
        {
            return pattern is [] or [AnyFolders] ? [(FileInfo)entry] : [];
        }

        if (pattern is [] or [AnyFolders])
        {
            LakeTables.RefuseRoot(folder);
        }

        var entries = Entries(folder, depth, warn);
        IEnumerable<FileInfo> Below(IEnumerable<FileSystemInfo> chosen, string[] rest) =>
            chosen.SelectMany(child => Matches(child, rest, depth + 1, warn));
        return pattern switch
        {
            [] or [AnyFolders] => Below(entries, pattern),
            [AnyFolders, var next, .. var rest] => Below(Named(entries, next), rest).Concat(Below(entries, pattern)),
            _ => Below(Named(entries, pattern[0]), pattern[1..]),
        };
    }

    private static IEnumerable<FileSystemInfo> Named(IEnumerable<FileSystemInfo> entries, string pattern) =>
        entries.Where(entry => FileSystemName.MatchesSimpleExpression(pattern, entry.Name, ignoreCase: OperatingSystem.IsWindows()));

    private static List<FileSystemInfo> Entries(DirectoryInfo folder, int depth, Action<Diagnostic> warn)
    {
        FileSystemInfo[] entries;
        try
        {
            entries = depth <= MostDepth ? folder.GetFileSystemInfos() : throw new IOException("A link leads in a circle.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.UnreadableFile, $"Cannot read {folder.FullName}: {fault.Message}", fault);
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
