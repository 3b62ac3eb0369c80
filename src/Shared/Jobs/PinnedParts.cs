using VgpencrCluster.Core;
using VgpencrCluster.Tabular.Reading;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Lets a worker read parts only under its root, and only in the versions that the coordinator saw.</summary>
internal static class PinnedParts
{
    /// <summary>
    /// Declines unless files are those versions before <paramref name="read"/>, and unchanged after it. Objects need no such look, as
    /// each request names their version.
    /// </summary>
    public static T Read<T>(PartVersion[] versions, DataRoot root, Func<T> read, CancellationToken cancellation)
        where T : class, IDisposable
    {
        Array.ForEach(versions, version => Seeing(version.Part, () => root.Require(version.Part.Path)));
        var stamps = versions.Where(version => version.Part.ETag is null).Select(version => (version.Part, Stamp: Seeing(version.Part, () =>
        {
            cancellation.ThrowIfCancellationRequested();
            var stamp = Stamp(version.Part);
            return stamp.Bytes == version.Part.Bytes && PartVersion.ChecksumOf(version.Part.Path) == version.Checksum
                ? stamp
                : throw OtherVersion(version.Part);
        }))).ToList();
        void RequireUnchanged() => stamps.ForEach(each =>
            _ = Seeing(each.Part, () => Stamp(each.Part)) == each.Stamp ? each : throw OtherVersion(each.Part));

        T? result = null;
        try
        {
            result = read();
            RequireUnchanged();
            return result;
        }
        catch (Exception fault) when (fault is InputException or UnitDeclinedException)
        {
            // A file that was being rewritten looks damaged, but is no reason to refuse the job.
            result?.Dispose();
            RequireUnchanged();
            throw;
        }
    }

    /// <summary>Of the file that a link leads to.</summary>
    private static (long Bytes, DateTime Written) Stamp(Part part)
    {
        using var file = File.OpenHandle(part.Path, share: FileShare.ReadWrite);
        return (RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));
    }

    private static void Seeing(Part part, Action look) => Seeing(part, () =>
    {
        look();
        return part;
    });

    private static T Seeing<T>(Part part, Func<T> look)
    {
        try
        {
            return look();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InputException)
        {
            var cause = fault is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : fault.Message;
            throw new UnitDeclinedException($"It cannot see {part.Path}: {cause}", fault);
        }
    }

    private static UnitDeclinedException OtherVersion(Part part) =>
        new($"It sees another version of {part.Path} than the coordinator saw at its start.");
}
