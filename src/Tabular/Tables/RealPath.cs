namespace VgpencrCluster.Tabular.Tables;

/// <summary>Follows the symbolic links in a path.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Step by step, since ".." after a link leads up from the link's target. Null where the links lead in a circle.</summary>
    public static string? Of(string path)
    {
        var (steps, links) = (new Stack<string>(), 0);
        string Follow(string from, string target)
        {
            var root = Path.GetPathRoot(target) ?? "";
            target[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries).Reverse().ToList().ForEach(steps.Push);
            return root == "" ? from : root;
        }

        var resolved = Follow("", Path.GetFullPath(path));
        while (links <= MostLinks && steps.TryPop(out var step))
        {
            var next = Path.GetFullPath(Path.Combine(resolved, step));
            (resolved, links) = new FileInfo(next).LinkTarget is { } target ? (Follow(resolved, target), links + 1) : (next, links);
        }

        return links <= MostLinks ? resolved : null;
    }
}
