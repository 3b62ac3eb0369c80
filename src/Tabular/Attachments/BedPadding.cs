using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>
/// A .bed has four people to a byte, so its length still fits a .fam that has up to three lines too few or too many. Everybody after
/// such a line then gets another's calls. Only each variant's last byte shows it, which PLINK fills up with zeros.
/// </summary>
internal static class BedPadding
{
    private const int SampledVariants = 500;
    private const int OneCopy = 2;

    /// <summary>The logarithm of the probability below which two copies of A1 at every variant are no chance.</summary>
    private const double LogChance = -20;

    public static void Check(PlinkFiles files, Action<Diagnostic> warn)
    {
        var (people, sampled) = (files.People.Count, Math.Min(SampledVariants, files.Names.Count));
        var (spare, lastLikePadding, logChance) = (new HashSet<int>(), people % 4 != 1, 0.0);
        for (var step = 0; step < sampled && people > 0 && (lastLikePadding || people % 4 != 0); step++)
        {
            var codes = files.Read((int)((long)step * files.Names.Count / sampled));
            spare.UnionWith(Enumerable.Range(people, (4 * codes.Length) - people).Select(place => Genotypes.Code(codes, place)));
            lastLikePadding &= Genotypes.Code(codes, people - 1) == 0;
            logChance += lastLikePadding ? Math.Log((double)Genotypes.Counts(codes, people)[0] / people) : 0;
        }

        var remedy = $"Use the .fam that was written with {files.Stem}.bed, and leave people out of the table, never out of that file.";
        if (spare.Contains(OneCopy) && spare.Count > 1)
        {
            throw new InputException(Code.UnmatchedRows,
                $"{files.Stem}.bed has calls for more than the {people:N0} people of {files.Stem}.fam: the unused bits of its variants' "
                + $"last bytes are not 0. So people would get the genotypes of others. {remedy}");
        }

        // Other programs may fill the byte up with missing calls.
        if (spare.Any(code => code > PlinkCalls.NoCall))
        {
            warn(new(Code.LayoutAssumed,
                $"{files.Stem}.bed may have calls for more than the {people:N0} people of {files.Stem}.fam: the unused bits of its "
                + $"variants' last bytes are not 0, as PLINK writes them. If so, people get the genotypes of others. {remedy}"));
        }
        else if (lastLikePadding && logChance < LogChance)
        {
            warn(new(Code.LayoutAssumed,
                $"{files.Stem}.bed may have calls for fewer than the {people:N0} people of {files.Stem}.fam: the last has two copies of "
                + $"every A1, which is how unused bits read. If so, people get the genotypes of others. {remedy}"));
        }
    }
}
