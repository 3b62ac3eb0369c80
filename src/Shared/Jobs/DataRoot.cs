using VgpencrCluster.Core;
using VgpencrCluster.Tabular.Buckets;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The files that a worker may read for a coordinator. Links count as where they lead.</summary>
internal sealed class DataRoot
{
    private readonly Func<string, string?> _objection;

    private DataRoot(Func<string, string?> objection) => _objection = objection;

    public static DataRoot Nowhere { get; } = new(_ => "It has no --data-root, and so reads no files.");

    /// <summary>For the coordinator's own slots.</summary>
    public static DataRoot Anywhere { get; } = new(_ => null);

    /// <param name="folder">On a disk, or a prefix in a bucket.</param>
    public static DataRoot Under(string folder)
    {
        var prefix = Entry.AddressIn(folder);
        if (prefix is null && !Directory.Exists(folder))
        {
            throw new InputException($"--data-root: there is no folder '{folder}'.");
        }

        bool Holds(string path) => ObjectAddress.IsMeantBy(path)
            ? prefix?.Contains(ObjectAddress.Parse(path)) == true
            : prefix is null && Resolve(path).StartsWith(WithSeparator(Resolve(folder)), StringComparison.Ordinal);
        return new(path => Holds(path) ? null : $"{path} is outside its --data-root {folder}.");
    }

    public void Require(string path)
    {
        if (_objection(path) is { } objection)
        {
            throw new UnitDeclinedException(objection);
        }
    }

    private static string WithSeparator(string folder) => Path.EndsInDirectorySeparator(folder)
        ? folder
        : folder + Path.DirectorySeparatorChar;

    private static string Resolve(string path) =>
        RealPath.Of(path) ?? throw new UnitDeclinedException($"The links in {path} lead in a circle.");
}
