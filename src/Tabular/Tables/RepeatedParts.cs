using System.IO.Hashing;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Finds the parts that are links to others, or copies of them, and so would double their rows.</summary>
internal static class RepeatedParts
{
    private const int GlancedBytes = 1 << 16;

    /// <summary>One name for each file, and for each copy the name of an earlier part with the same bytes and keys.</summary>
    public static (List<ListedFile> Files, Dictionary<ListedFile, string> Originals) Sort(List<ListedFile> files, Action<Diagnostic> warn)
    {
        var (links, originals) = (new Dictionary<ListedFile, string>(), new Dictionary<ListedFile, string>());
        foreach (var alike in WithSameBytes(files))
        {
            foreach (var names in alike.GroupBy(file => FileIdentity.Of(file.File.FullName)))
            {
                var kept = names.MinBy(LinksAbove)!;
                foreach (var link in names.Where(name => name != kept))
                {
                    RefuseOtherKeys(link, kept);
                    links[link] = kept.Name;
                }
            }

            foreach (var copies in alike.Where(file => !links.ContainsKey(file)).GroupBy(file => string.Join('/', file.Keys)))
            {
                copies.Skip(1).ToList().ForEach(copy => originals[copy] = copies.First().Name);
            }
        }

        if (links.Count > 0)
        {
            var pairs = files.Where(links.ContainsKey).Select(link => $"{link.Name} is {links[link]}");
            warn(new(Code.DoubtfulParts, $"A file that a link gives a second name is read once: {Wording.List(pairs)}."));
        }

        return (files.FindAll(file => !links.ContainsKey(file)), originals);
    }

    /// <summary>Only files that agree in their length and their start are read to the end.</summary>
    private static IEnumerable<List<ListedFile>> WithSameBytes(List<ListedFile> files) =>
        Sharing(files, file => file.ReadLength())
            .SelectMany(alike => Sharing(alike, file => Hash(file, GlancedBytes)))
            .SelectMany(alike => Sharing(alike, file => Hash(file, long.MaxValue)))
            .Where(alike => alike[0].ReadLength() > 0);

    private static IEnumerable<List<ListedFile>> Sharing<T>(List<ListedFile> files, Func<ListedFile, T> trait) =>
        files.GroupBy(trait).Select(alike => alike.ToList()).Where(alike => alike.Count > 1);

    private static UInt128 Hash(ListedFile file, long mostBytes)
    {
        using var stream = TableReader.Open(file.File.FullName);
        var (hash, buffer) = (new XxHash128(), new byte[GlancedBytes]);
        for (int count; stream.Position < mostBytes && (count = stream.ReadAtLeast(buffer, buffer.Length, false)) > 0;)
        {
            hash.Append(buffer.AsSpan(0, count));
        }

        return hash.GetCurrentHashAsUInt128();
    }

    private static int LinksAbove(ListedFile file)
    {
        var count = 0;
        for (var path = file.File.FullName; path is not null; path = Path.GetDirectoryName(path))
        {
            count += new FileInfo(path).LinkTarget is null ? 0 : 1;
        }

        return count;
    }

    /// <summary>A link such as year=latest may double the rows, or give them another key on purpose.</summary>
    private static void RefuseOtherKeys(ListedFile link, ListedFile kept)
    {
        if (link.Keys.Except(kept.Keys).Any())
        {
            throw new InputException(Code.MalformedTable,
                $"{link.Name} and {kept.Name} are one file, linked into folders with other keys. "
                + "Remove the link, or replace it by a copy if its rows belong under both.");
        }
    }
}
