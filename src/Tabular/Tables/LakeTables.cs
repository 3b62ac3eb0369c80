using System.Text.RegularExpressions;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Refuses the files of Delta Lake, Iceberg and Hudi tables. Those keep the rows that were deleted or replaced, and only the
/// table's log says which rows still count.
/// </summary>
internal static partial class LakeTables
{
    private const string Remedy = "Read the table with a program that knows its format, and export it as plain Parquet to another folder.";

    public static void RefuseRoot(DirectoryInfo folder)
    {
        if (KindAt(folder.FullName) is { } kind)
        {
            throw new InputException(Code.UnreadableFile,
                $"{folder.Name} is {kind} table, whose files include rows that were deleted. {Remedy}");
        }
    }

    /// <summary>Looks above each file, and above the place that its links lead to. A text file there is not the table's own.</summary>
    public static void RefuseMembers(IEnumerable<(string Path, string Name)> files)
    {
        var kinds = new Dictionary<string, string?>();
        foreach (var (path, name) in files)
        {
            foreach (var folder in Above(Path.GetFullPath(path)).Concat(Above(RealPath.Of(path))))
            {
                if ((kinds.TryGetValue(folder, out var known) ? known : kinds[folder] = KindAt(folder)) is { } kind && IsParquet(path))
                {
                    throw new InputException(Code.UnreadableFile,
                        $"{name} lies in {folder}, {kind} table, whose files include rows that were deleted. {Remedy}");
                }
            }
        }
    }

    private static IEnumerable<string> Above(string? path)
    {
        while ((path = Path.GetDirectoryName(path)) is not null)
        {
            yield return path;
        }
    }

    private static string? KindAt(string folder) =>
        Directory.Exists(Path.Combine(folder, "_delta_log")) ? "a Delta Lake"
        : Directory.Exists(Path.Combine(folder, ".hoodie")) ? "a Hudi"
        : HasIcebergFiles(Path.Combine(folder, "metadata")) ? "an Iceberg"
        : null;

    /// <summary>Many projects have a folder of this name, so its files decide.</summary>
    private static bool HasIcebergFiles(string metadata) => Directory.Exists(metadata)
        && Directory.EnumerateFiles(metadata, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Any(file => IcebergName().IsMatch(Path.GetFileName(file)));

    private static bool IsParquet(string path)
    {
        using var file = TableReader.Open(path);
        return file.CanSeek && new PeekedStream(file).Head.StartsWith("PAR1"u8);
    }

    [GeneratedRegex(@"^((v[0-9]+|[0-9]{5,}(-.*)?)(\.gz)?\.metadata\.json(\.gz)?|version-hint\.text|snap-.*\.avro)$")]
    private static partial Regex IcebergName();
}
