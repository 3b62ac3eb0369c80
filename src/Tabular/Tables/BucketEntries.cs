using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>A prefix, with the keys below it split at their slashes. What has been listed is not asked for again.</summary>
internal sealed class BucketFolder(ObjectAddress address, BucketFolder? parent = null) : Folder
{
    private readonly ObjectAddress _prefix = address.AsFolder;
    private Dictionary<string, BucketFolder>? _folders;
    private List<BucketFile> _files = [];

    public override string Path => $"{_prefix}"[..^1];

    public override string Name => Path[(Path.LastIndexOf('/') + 1)..];

    public override bool Exists => ObjectListing.HasAny(_prefix);

    public override Folder? Parent => parent ?? (_prefix.Key is "" ? null : Around(_prefix with { Key = _prefix.Key[..^1] }));

    public static BucketFolder Around(ObjectAddress address) =>
        new(address with { Key = address.Key[..(address.Key.LastIndexOf('/') + 1)] });

    /// <summary>Some programs mark a folder by an empty object of its name, with a last slash or without.</summary>
    public override IReadOnlyList<Entry> List(bool isDeep)
    {
        if (_folders is null)
        {
            var listing = ObjectListing.Of(_prefix, isDeep);
            (_folders, _files) = ([], []);
            listing.Prefixes.Where(key => key != _prefix.Key).ToList().ForEach(key => Enter(key[_prefix.Key.Length..^1]));
            listing.Objects.ForEach(Add);
        }

        return [.. _folders.Values, .. _files.Where(file => file.ReadLength() > 0 || !_folders.ContainsKey(file.Name))];
    }

    public override Folder? Subfolder(string name) => _folders is not null
        ? _folders.GetValueOrDefault(name)
        : UnlessDenied(() => new BucketFolder(_prefix.Child(name), this) is { Exists: true } found ? found : null);

    public override IEnumerable<string> FileNames() =>
        (UnlessDenied(() => List(isDeep: false)) ?? []).OfType<StoredFile>().Select(file => file.Name);

    public override string[] StepsTo(StoredFile file) => file.Path[(Path.Length + 1)..].Split('/');

    private static T? UnlessDenied<T>(Func<T?> look)
        where T : class
    {
        try
        {
            return look();
        }
        catch (StoreException refusal) when (refusal.Fault == StoreFault.Denied)
        {
            return null;
        }
    }

    private BucketFolder Enter(string name) =>
        _folders!.TryGetValue(name, out var known) ? known : _folders[name] = new(_prefix.Child(name + "/"), this);

    private void Add(StoredObject stored)
    {
        var (folder, steps) = (this, stored.Address.Key[_prefix.Key.Length..].Split('/'));
        foreach (var step in steps[..^1])
        {
            folder = folder.Enter(step);
            folder._folders ??= [];
        }

        if (steps[^1] is not "")
        {
            folder._files.Add(new(stored.Address, stored, folder));
        }
    }
}

/// <param name="address">Where it is.</param>
/// <param name="pinned">The version that is meant. By default it is the first that this process sees.</param>
/// <param name="folder">The one that listed it.</param>
internal sealed class BucketFile(ObjectAddress address, StoredObject? pinned = null, BucketFolder? folder = null) : StoredFile
{
    public override string Path => $"{address}";

    public override string Name => address.Key[(address.Key.LastIndexOf('/') + 1)..];

    public override bool Exists => (pinned ?? StoredObject.Find(address)) is not null;

    public override string ETag => Version.ETag;

    public override IEnumerable<Folder> FoldersAbove => (folder ?? BucketFolder.Around(address)).AndAbove();

    private StoredObject Version => pinned ?? StoredObject.Find(address)
        ?? throw new InputException(Code.UnreadableFile, address == address.AsFolder || ObjectListing.HasAny(address.AsFolder)
            ? $"{address} is a folder, not a file."
            : $"There is no object '{address}'.");

    /// <summary>Whether the address stands for a prefix. An object of that very name goes first, unless it is empty.</summary>
    public static bool MeansFolder(ObjectAddress address)
    {
        try
        {
            return address == address.AsFolder
                || (StoredObject.Find(address) is not { Bytes: > 0 } && ObjectListing.HasAny(address.AsFolder));
        }
        catch (StoreException refusal) when (refusal.Fault == StoreFault.Denied)
        {
            // A policy for data/* says nothing of a key named data.
            if (ObjectListing.HasAny(address.AsFolder))
            {
                return true;
            }

            throw;
        }
    }

    public override long ReadLength() => Version.Bytes;

    public override Stream Open(bool isGlance = false, CancellationToken cancellation = default) =>
        new ObjectStream(Version, isGlance, cancellation);
}
