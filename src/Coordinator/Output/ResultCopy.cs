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

    private readonly bool _overwrite;
    private readonly ObjectAddress[] _places;
    private string? _job;

    private ResultCopy(ObjectAddress address, bool overwrite, IEnumerable<string> resultNames)
    {
        (Address, _overwrite) = (address, overwrite);
        _places = IsArchive ? [address] : [.. resultNames.Prepend(Marker).Distinct().Select(address.Child)];
    }

    public ObjectAddress Address { get; }

    private bool IsArchive => Address.Key.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses a place that this process could not write to.</summary>
    public static ResultCopy Open(ObjectAddress address, bool overwrite, IEnumerable<string> resultNames)
    {
        var copy = new ResultCopy(address, overwrite, resultNames);

        // Looking comes first, since some stores make a missing bucket at the first write.
        _ = copy.FindReplaceable();
        StampedObjects.RequireRightToWrite(copy._places[0]);
        return copy;
    }

    /// <summary>Says whose results these will be, and refuses a place that has another's.</summary>
    public void Admit(JobIdentity job)
    {
        var options = job.Options.OrderBy(option => option.Key, StringComparer.Ordinal).Select(option => $"{option.Key}\0{option.Value}");
        _job = Convert.ToHexStringLower(SHA256.HashData(
            Encoding.UTF8.GetBytes(string.Join('\0', [$"{(int)job.Kind}", job.InputHash, $"{job.TotalUnits}", .. options]))));
        _ = FindReplaceable();
    }

    /// <param name="files">Their paths.</param>
    /// <param name="beforeChange">Does not return if another run has taken this one's place.</param>
    public void Publish(IReadOnlyList<string> files, Action beforeChange)
    {
        var job = _job ?? throw new InvalidOperationException("No job has been admitted.");
        void Put(ObjectAddress address, Func<Stream> open)
        {
            beforeChange();
            StampedObjects.Put(address, open, job);
        }

        var earlier = FindReplaceable();
        if (IsArchive)
        {
            var archive = Pack(files);
            Put(Address, () => new MemoryStream(archive.GetBuffer(), 0, (int)archive.Length, writable: false));
            return;
        }

        // The marker goes first and comes last, and files of two runs never stand side by side.
        foreach (var address in earlier)
        {
            beforeChange();
            StampedObjects.Delete(address);
        }

        files.ToList().ForEach(file => Put(Address.Child(Path.GetFileName(file)), () => File.OpenRead(file)));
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

            if (exists && _job is not null && job != _job && !_overwrite)
            {
                throw new InputException(
                    $"{Option} {Address} holds the results of another job, with other data or options. "
                    + $"Choose another place, remove them, or give {Flag.Overwrite} to replace them.");
            }
        }

        return found;
    }
}
