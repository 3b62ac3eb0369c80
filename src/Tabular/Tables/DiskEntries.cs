using LocalPath = System.IO.Path;

namespace VgpencrCluster.Tabular.Tables;

internal sealed class DiskFolder(string path) : Folder
{
    public override string Path => field ??= LocalPath.TrimEndingDirectorySeparator(LocalPath.GetFullPath(path));

    public override string Name => new DirectoryInfo(Path).Name;

    public override bool Exists => Directory.Exists(path);

    public override Folder? Parent => LocalPath.GetDirectoryName(Path) is { } parent ? new DiskFolder(parent) : null;

    public override IReadOnlyList<Entry> List(bool isDeep) =>
    [
        .. new DirectoryInfo(Path).GetFileSystemInfos()
            .Select(Entry (entry) => entry is DirectoryInfo ? new DiskFolder(entry.FullName) : new DiskFile(entry.FullName)),
    ];

    public override Folder? Subfolder(string name) =>
        new DiskFolder(LocalPath.Combine(Path, name)) is { Exists: true } found ? found : null;

    public override IEnumerable<string> FileNames() =>
        Directory.EnumerateFiles(Path, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Select(file => LocalPath.GetFileName(file));

    public override string[] StepsTo(StoredFile file) => LocalPath.GetRelativePath(Path, file.Path).Split(LocalPath.DirectorySeparatorChar);
}

/// <param name="path">As messages give it. It may be a link.</param>
internal sealed class DiskFile(string path) : StoredFile
{
    public override string Path => field ??= LocalPath.GetFullPath(path);

    public override string Name => LocalPath.GetFileName(path);

    public override bool Exists => File.Exists(path);

    public override string Identity => FileIdentity.Of(Path);

    public override int Links =>
        Above(Path).Select(folder => folder.Path).Append(Path).Count(step => new FileInfo(step).LinkTarget is not null);

    public override IEnumerable<Folder> FoldersAbove => Above(Path).Concat(Above(RealPath.Of(path)));

    /// <summary>By opening it, since a link has a length of its own.</summary>
    public override long ReadLength()
    {
        using var file = Open();
        return file.CanSeek ? file.Length : throw new InputException(Code.UnreadableFile, $"{path} is no ordinary file.");
    }

    public override Stream Open(bool isGlance = false, CancellationToken cancellation = default)
    {
        try
        {
            return Directory.Exists(path)
                ? throw new InputException(Code.UnreadableFile, $"{path} is a folder, not a file.")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite); // Excel may have it open.
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(Code.UnreadableFile, $"There is no file '{path}'.", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.UnreadableFile, $"Cannot read {path}: {fault.Message}", fault);
        }
    }

    private static IEnumerable<Folder> Above(string? file) =>
        LocalPath.GetDirectoryName(file) is { } folder ? new DiskFolder(folder).AndAbove() : [];
}
