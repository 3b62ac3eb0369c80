using VgpencrCluster.Core;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>The files that a worker may read for a coordinator. Links count as where they lead.</summary>
internal sealed class DataRoot
{
    private const int MostLinks = 40;
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    private readonly Func<string, string?> _objection;

    private DataRoot(Func<string, string?> objection) => _objection = objection;

    public static DataRoot Nowhere { get; } = new(_ => "It has no --data-root, and so reads no files.");

    /// <summary>For the coordinator's own slots.</summary>
    public static DataRoot Anywhere { get; } = new(_ => null);

    public static DataRoot Under(string folder) => !Directory.Exists(folder)
        ? throw new InputException($"--data-root: there is no folder '{folder}'.")
        : new(path => Resolve(path).StartsWith(WithSeparator(Resolve(folder)), StringComparison.Ordinal)
            ? null
            : $"{path} is outside its --data-root {folder}.");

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

    /// <summary>Step by step, since ".." after a link leads up from the link's target.</summary>
    private static string Resolve(string path)
    {
        var (steps, links) = (new Stack<string>(), 0);
        string Follow(string from, string target)
        {
            var root = Path.GetPathRoot(target) ?? "";
            target[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries).Reverse().ToList().ForEach(steps.Push);
            return root == "" ? from : root;
        }

        var resolved = Follow("", Path.GetFullPath(path));
        while (steps.TryPop(out var step))
        {
            var next = Path.GetFullPath(Path.Combine(resolved, step));
            resolved = new FileInfo(next).LinkTarget is not { } target ? next
                : ++links <= MostLinks ? Follow(resolved, target)
                : throw new UnitDeclinedException($"The links in {path} lead in a circle.");
        }

        return resolved;
    }
}
