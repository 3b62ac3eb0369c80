namespace VgpencrCluster.Tabular.Tables;

/// <summary>A file that a folder or a pattern holds, and that may be a part of its table.</summary>
/// <param name="File">Where it was found, which may be a link.</param>
/// <param name="Name">As <see cref="Part.Name"/>.</param>
/// <param name="Keys">What the folders named key=value above it say.</param>
internal sealed record ListedFile(StoredFile File, string Name, List<(string Key, string Value)> Keys);
