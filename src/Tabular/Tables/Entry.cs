using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>A file or a folder, on a disk or in a bucket. The rules for listing a table's parts know no more of them than this.</summary>
internal abstract class Entry
{
    /// <summary>In full, and without a last separator.</summary>
    public abstract string Path { get; }

    public abstract string Name { get; }

    public abstract bool Exists { get; }

    /// <summary>Null for a local path. Any other kind of URL is refused.</summary>
    public static ObjectAddress? AddressIn(string path) =>
        ObjectAddress.IsMeantBy(path) ? ObjectAddress.Parse(path)
        : ObjectAddress.SchemeOf(path) is not { } scheme ? null
        : throw new InputException(Code.UnreadableFile, $"An address that starts with {scheme} cannot be read. " + scheme switch
        {
            "s3a://" or "s3n://" => "Write s3:// in its place.",
            "file://" => "Give the path without it.",
            _ => "Download the data, or if its store speaks S3, give s3://BUCKET/KEY and set AWS_ENDPOINT_URL.",
        });
}

internal abstract class Folder : Entry
{
    public abstract Folder? Parent { get; }

    public static Folder At(string path) => AddressIn(path) is { } address ? new BucketFolder(address) : new DiskFolder(path);

    /// <param name="isDeep">Whether all below it will be listed too, which a bucket then gives at once.</param>
    public abstract IReadOnlyList<Entry> List(bool isDeep);

    /// <summary>Null where there is none, or it may not be seen.</summary>
    public abstract Folder? Subfolder(string name);

    /// <summary>Of the files in it that may be seen.</summary>
    public abstract IEnumerable<string> FileNames();

    /// <summary>The names that lead from here down to the file, and its own.</summary>
    public abstract string[] StepsTo(StoredFile file);

    public IEnumerable<Folder> AndAbove()
    {
        for (var folder = this; folder is not null; folder = folder.Parent)
        {
            yield return folder;
        }
    }
}

internal abstract class StoredFile : Entry
{
    /// <summary>What a store calls this version of an object. Null on a disk.</summary>
    public virtual string? ETag => null;

    /// <summary>The same for all names of one file.</summary>
    public virtual string Identity => Path;

    /// <summary>How many steps of its path are links.</summary>
    public virtual int Links => 0;

    /// <summary>Those above it, and above the place that its links lead to.</summary>
    public abstract IEnumerable<Folder> FoldersAbove { get; }

    public static StoredFile At(string path) => AddressIn(path) is { } address ? new BucketFile(address) : new DiskFile(path);

    public abstract long ReadLength();

    /// <param name="isGlance">Whether only a little of it is wanted.</param>
    /// <param name="cancellation">Ends any wait for a store.</param>
    public abstract Stream Open(bool isGlance = false, CancellationToken cancellation = default);
}
