namespace VgpencrCluster.Tabular.Tables;

/// <summary>A file that a folder or a pattern holds, and that may be a part of its table.</summary>
/// <param name="File">Where it was found, which may be a link.</param>
/// <param name="Name">As <see cref="Part.Name"/>.</param>
/// <param name="Keys">What the folders named key=value above it say.</param>
internal sealed record ListedFile(FileInfo File, string Name, List<(string Key, string Value)> Keys)
{
    /// <summary>By opening it, since a link has a length of its own.</summary>
    public long ReadLength()
    {
        using var file = TableReader.Open(File.FullName);
        return file.CanSeek ? file.Length : throw new InputException(Code.UnreadableFile, $"{File.FullName} is no ordinary file.");
    }
}
