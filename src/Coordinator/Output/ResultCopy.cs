using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>
/// The results in a bucket. A store makes only one object appear at once, so the set is either one archive, or files that count from
/// the moment that their marker is there. Each object is stamped with its job, which keeps one job's results from replacing another's.
/// </summary>
internal sealed class ResultCopy
{
    private const string Marker = "_SUCCESS";
    private static readonly Flag Option = new("copy-to");

    private readonly ObjectAddress[] _places;
    private string? _job;

    public ResultCopy(ObjectAddress address, IEnumerable<string> resultNames)
    {
        Address = address;
        _places = IsArchive ? [address] : [.. resultNames.Prepend(Marker).Distinct().Select(address.Child)];
    }

    public ObjectAddress Address { get; }

    /// <summary>Every object that it may write.</summary>
    public IReadOnlyList<ObjectAddress> Places => _places;

    public bool Overwrites { get; init; }

    /// <summary>The options that shape the result files, but by which no journal knows its job.</summary>
    public IReadOnlyList<string> Presentation { get; init; } = [];

    public Advice Advice { get; init; } = Advice.Resume;

    private bool IsArchive => Address.Key.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses a place that this process could not write to.</summary>
    public void RequireAccess()
    {
        // Looking comes first, since some stores make a missing bucket at the first write.
        _ = FindReplaceable();
        StampedObjects.RequireRightToWrite(_places[0]);
    }

    /// <summary>Says whose results these will be, and refuses a place that has another's.</summary>
    public void Admit(JobIdentity job)
    {
        var options = job.Options.OrderBy(option => option.Key, StringComparer.Ordinal).Select(option => $"{option.Key}\0{option.Value}");
        _job = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(
            string.Join('\0', [$"{(int)job.Kind}", job.InputHash, $"{job.TotalUnits}", .. options, .. Presentation]))));
        _ = FindReplaceable();
    }

    /// <param name="files">Their paths.</param>
    /// <param name="beforeChange">Does not return if another run has taken this one's place.</param>
    public void Publish(IReadOnlyList<string> files, Action beforeChange)
    {
        var job = _job ?? throw new InvalidOperationException("No job has been admitted.");
        var written = new List<ObjectAddress>();
        void Put(ObjectAddress address, Func<Stream> open, bool isNew = true)
        {
            // An object of this very job may be there from a try whose answer was lost.
            beforeChange();
            var isWritten = StampedObjects.Put(address, open, job, isNew)
                || (StampedObjects.Look(address).Stamp == job && StampedObjects.Put(address, open, job, isNew: false));
            written.Add(isWritten ? address : throw Collision(hasMixed: written.Count > 0));
        }

        var earlier = FindReplaceable();
        if (IsArchive)
        {
            var archive = Pack(files);
            Put(Address, () => new MemoryStream(archive.GetBuffer(), 0, (int)archive.Length, writable: false), isNew: earlier is []);
            return;
        }

        // The marker goes first and comes last, and files of two runs never stand side by side.
        foreach (var address in earlier)
        {
            beforeChange();
            StampedObjects.Delete(address);
        }

        // Every command has a report, so of two jobs that copy at once, one loses at its first file.
        foreach (var file in files.OrderBy(file => Path.GetExtension(file) != ".html"))
        {
            Put(Address.Child(Path.GetFileName(file)), () => File.OpenRead(file));
        }

        if (written.Exists(address => StampedObjects.Look(address).Stamp != job))
        {
            throw Collision(hasMixed: true);
        }

        var checksums = Encoding.UTF8.GetBytes(string.Concat(files.Select(file => $"{Checksum(file)}  {Path.GetFileName(file)}\n")));
        Put(Address.Child(Marker), () => new MemoryStream(checksums));
    }

    private static string Checksum(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    private static MemoryStream Pack(IReadOnlyList<string> files)
    {
        var bytes = new MemoryStream();
        using var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true);
        files.ToList().ForEach(file => archive.CreateEntryFromFile(file, Path.GetFileName(file)));
        return bytes;
    }

    /// <summary>A store that does not keep two writers apart may have a mixture now, which must not count as a set.</summary>
    private StoreException Collision(bool hasMixed)
    {
        if (hasMixed)
        {
            StampedObjects.Delete(Address.Child(Marker));
        }

        return new(StoreFault.Other, $"Another job has written to {Address} at the same time. Copy them to another place.");
    }

    /// <summary>The objects that have a result's name, with the marker first. It refuses unless they may all be replaced.</summary>
    private List<ObjectAddress> FindReplaceable()
    {
        var keys = StampedObjects.KeysAt(IsArchive ? Address : Address.AsFolder);
        var found = _places.Where(place => keys.Contains(place.Key)).ToList();
        foreach (var address in found)
        {
            var (exists, job) = StampedObjects.Look(address);
            if (exists && job is null)
            {
                throw new InputException(
                    $"{Option} would replace {address}, which vgpencr did not write. Move it, or choose another place.");
            }

            if (exists && _job is not null && job != _job && !Overwrites)
            {
                var remedy = Advice.Afresh is { } afresh
                    ? (Sentence)$"Choose another place, or remove them. If they are from this folder: {afresh}"
                    : (Sentence)$"Choose another place, remove them, or give {Flag.Overwrite} to replace them.";
                throw new InputException($"{Option} {Address} holds the results of another job, with other data or options. {remedy}");
            }
        }

        return found;
    }
}
