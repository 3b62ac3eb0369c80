using System.Collections.Concurrent;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Finds what has happened to a table in a bucket since it was read, as when the job that writes it had not finished.</summary>
internal static class LateChanges
{
    /// <summary>A listing costs some hundreds of bytes for each part, which is under 1% of parts of this size.</summary>
    private const int SmallPartBytes = 50_000;

    private const int FewParts = 100;

    private static readonly ConcurrentDictionary<string, Part[]> FirstListed = [];

    public static void Remember(string path, Part[] parts)
    {
        if (ObjectAddress.IsMeantBy(path))
        {
            FirstListed.TryAdd(path, parts);
        }
    }

    /// <param name="path">Of a table that this process has read or listed.</param>
    /// <param name="sparesTraffic">Whether to leave many small parts unchecked.</param>
    public static IEnumerable<Diagnostic> Warnings(string path, bool sparesTraffic)
    {
        const string Meaning = "The results are those of the table as it was when the run began.";
        try
        {
            return ObjectAddress.IsMeantBy(path) && Changed(path, sparesTraffic) is [_, ..] changed
                ? [new(Code.DataChanged, $"Added, replaced or deleted during the run: {Wording.List(changed)}. {Meaning}")]
                : [];
        }
        catch (Exception fault) when (fault is StoreException or InputException)
        {
            return [new(Code.DataChanged, $"{path} may have changed during the run. {Meaning} A second look gave this: {fault.Message}")];
        }
    }

    private static List<string> Changed(string path, bool sparesTraffic)
    {
        if (!FirstListed.TryGetValue(path, out var parts))
        {
            return StoredObject.Find(ObjectAddress.Parse(path))?.IsCurrent() == false ? [path] : [];
        }

        if (sparesTraffic && parts.Length > FewParts && parts.Average(part => part.Bytes) < SmallPartBytes)
        {
            return [];
        }

        var versions = parts.Select(part => (part.Path, part.ETag)).ToHashSet();
        versions.SymmetricExceptWith(PartListing.Of(path, _ => { }).Parts.Select(part => (part.Path, part.ETag)));
        return [.. versions.Select(version => version.Path).Distinct().Order(StringComparer.Ordinal)];
    }
}
