using System.Globalization;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>A variant's place, as a line of a .bim gives it.</summary>
internal readonly record struct Locus(string Id, string Chromosome, string Position);

/// <summary>Cuts each chromosome of a .bim into windows. They depend on that file alone, and not on the formula or the rows.</summary>
internal static class VariantWindows
{
    /// <summary>What PLINK writes for an unknown chromosome.</summary>
    private const string Unplaced = "0";

    /// <summary>For each variant, the name of its window.</summary>
    public static Dictionary<string, string> Of(IEnumerable<Locus> loci, Window window, string source)
    {
        var (windows, names) = (new Dictionary<string, string>(), new HashSet<string>());
        foreach (var chromosome in Chromosomes(loci, window, source))
        {
            var parts = window.CountsVariants
                ? chromosome.Chunk((int)window.Size).Select(part => (Span: $"{part[0].Locus.Id}..{part[^1].Locus.Id}", Variants: part))
                : chromosome.GroupBy(variant => (variant.Position - 1) / window.Size * window.Size)
                    .Select(part => (Span: $"{part.Key + 1}-{part.Key + window.Size}", Variants: part.ToArray()));
            foreach (var (span, variants) in parts)
            {
                // Variants without an id are all named '.', and two windows of one name would be one group.
                var name = $"{chromosome[0].Locus.Chromosome}:{span}";
                name = names.Contains(name) ? $"{name} (window {names.Count + 1})" : name;
                names.Add(name);
                Array.ForEach(variants, variant => windows.TryAdd(variant.Locus.Id, name));
            }
        }

        return windows;
    }

    private static IEnumerable<List<(Locus Locus, long Position)>> Chromosomes(IEnumerable<Locus> loci, Window window, string source)
    {
        var (seen, current) = (new HashSet<string>(), new List<(Locus Locus, long Position)>());
        foreach (var locus in loci)
        {
            var position = PositionOf(locus, window, source);
            if (current is [.., var (last, before)] && (last.Chromosome != locus.Chromosome || position < before))
            {
                if (seen.Contains(locus.Chromosome))
                {
                    throw new InputException(Code.BadGroups,
                        $"Windows need variants in the order of their positions, but in {source} {Describe(locus)} follows "
                        + $"{Describe(last)}. Sort them with PLINK's make-bed command, to which PLINK 2 needs sort-vars added.");
                }

                yield return current;
                current = [];
            }

            seen.Add(locus.Chromosome);
            current.Add((locus, position));
        }

        yield return current;
    }

    /// <summary>A count of variants needs only their order, so it takes a file without positions as it stands.</summary>
    private static long PositionOf(Locus locus, Window window, string source)
    {
        // R writes 100000 as 1e+05.
        if (!double.TryParse(locus.Position, NumberStyles.Float, CultureInfo.InvariantCulture, out var position)
            || !double.IsInteger(position) || Math.Abs(position) > 1e15)
        {
            throw new InputException(Code.MalformedTable,
                $"{source}: the position of {Wording.Quote(locus.Id)} is {Wording.Quote(locus.Position)}, which is no whole number.");
        }

        return window.CountsVariants || (position > 0 && locus.Chromosome != Unplaced)
            ? (long)position
            : throw new InputException(Code.BadGroups,
                $"Windows of a length need each variant's place, but {source} has none for {Describe(locus)}. Remove such variants "
                + "with PLINK's exclude command, or size the windows by a number of variants.");
    }

    private static string Describe(Locus locus) => $"{Wording.Quote(locus.Id)} (chromosome {locus.Chromosome}, position {locus.Position})";
}
