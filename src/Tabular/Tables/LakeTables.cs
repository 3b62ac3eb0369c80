using System.Text.RegularExpressions;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>
/// Refuses the files of Delta Lake, Iceberg and Hudi tables. Those keep the rows that were deleted or replaced, and only the
/// table's log says which rows still count.
/// </summary>
internal static partial class LakeTables
{
    private const string Remedy = "Read the table with a program that knows its format, and export it as plain Parquet to another folder.";

    public static void RefuseRoot(Folder folder)
    {
        if (KindAt(folder) is { } kind)
        {
            throw new InputException(Code.UnreadableFile,
                $"{folder.Name} is {kind} table, whose files include rows that were deleted. {Remedy}");
        }
    }

    /// <summary>Looks above each file. A text file there is not the table's own.</summary>
    public static void RefuseMembers(IEnumerable<(StoredFile File, string Name)> files)
    {
        var kinds = new Dictionary<string, string?>();
        foreach (var (file, name) in files)
        {
            foreach (var folder in file.FoldersAbove)
            {
                if ((kinds.TryGetValue(folder.Path, out var known) ? known : kinds[folder.Path] = KindAt(folder)) is { } kind
                    && IsParquet(file))
                {
                    throw new InputException(Code.UnreadableFile,
                        $"{name} lies in {folder.Path}, {kind} table, whose files include rows that were deleted. {Remedy}");
                }
            }
        }
    }

    /// <summary>Many projects have a folder named metadata, so its files decide.</summary>
    private static string? KindAt(Folder folder) =>
        folder.Subfolder("_delta_log") is not null ? "a Delta Lake"
        : folder.Subfolder(".hoodie") is not null ? "a Hudi"
        : folder.Subfolder("metadata")?.FileNames().Any(IcebergName().IsMatch) == true ? "an Iceberg"
        : null;

    private static bool IsParquet(StoredFile file)
    {
        using var bytes = file.Open(isGlance: true);
        return bytes.CanSeek && new PeekedStream(bytes).Head.StartsWith("PAR1"u8);
    }

    [GeneratedRegex(@"^((v[0-9]+|[0-9]{5,}(-.*)?)(\.gz)?\.metadata\.json(\.gz)?|version-hint\.text|snap-.*\.avro)$")]
    private static partial Regex IcebergName();
}
