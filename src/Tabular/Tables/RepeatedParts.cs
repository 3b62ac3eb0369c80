using System.IO.Hashing;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>Finds the parts that are links to others, or copies of them, and so would double their rows.</summary>
internal static class RepeatedParts
{
    private const int GlancedBytes = 1 << 14;

    /// <summary>One name for each file, and for each copy the name of an earlier part with the same bytes and keys.</summary>
    public static (List<ListedFile> Files, Dictionary<ListedFile, string> Originals) Sort(List<ListedFile> files, Action<Diagnostic> warn)
    {
        var (links, originals) = (new Dictionary<ListedFile, string>(), new Dictionary<ListedFile, string>());
        foreach (var alike in WithSameBytes(files))
        {
            foreach (var names in alike.GroupBy(file => file.File.Identity))
            {
                var kept = names.MinBy(name => name.File.Links)!;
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

    /// <summary>Only files that agree in their length and their middle are read to the end.</summary>
    private static IEnumerable<List<ListedFile>> WithSameBytes(List<ListedFile> files) =>
        Sharing(files, file => file.ReadLength())
            .SelectMany(alike => Narrow(alike, isGlance: true))
            .SelectMany(alike => Narrow(alike, isGlance: false))
            .Where(alike => alike[0].File.ReadLength() > 0);

    /// <summary>An ETag is a hash of the bytes and of how they were uploaded. It ends with the number of any pieces.</summary>
    private static IEnumerable<List<ListedFile>> Narrow(List<ListedFile> alike, bool isGlance) =>
        alike[0].File.ETag is not null && alike.DistinctBy(each => each.File.ETag!.Split('-').ElementAtOrDefault(1)).Count() == 1
            ? Sharing(alike, file => file.ETag)
            : Sharing(alike, file => Hash(file, isGlance));

    private static IEnumerable<List<ListedFile>> Sharing<T>(List<ListedFile> files, Func<StoredFile, T> trait) =>
        files.GroupBy(each => trait(each.File)).Select(alike => alike.ToList()).Where(alike => alike.Count > 1);

    private static UInt128 Hash(StoredFile file, bool isGlance)
    {
        using var stream = file.Open(isGlance);
        var (hash, buffer) = (new XxHash128(), new byte[GlancedBytes]);
        if (isGlance)
        {
            stream.Position = stream.Length / 2;
            hash.Append(buffer.AsSpan(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)));
        }
        else
        {
            hash.Append(stream);
        }

        return hash.GetCurrentHashAsUInt128();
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
