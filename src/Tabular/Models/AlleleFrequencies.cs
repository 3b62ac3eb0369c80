using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>
/// Compares new people's allele frequencies with those of training. That alone can show an A/T or C/G variant on the other strand.
/// </summary>
internal static class AlleleFrequencies
{
    /// <summary>As Cohen's h: 0.4 is from 0.4 to 0.6, or from 0.01 to 0.09. A mirror image is suspect at half of that.</summary>
    private const double Far = 0.4;

    /// <summary>In standard errors that count a person as one allele, so that they hold for inbred lines too.</summary>
    private const double BeyondChance = 4;

    /// <summary>For a model that does not say how many people gave its means.</summary>
    private const int AssumedCalls = 200;

    /// <summary>The variants of a <paramref name="background"/> are so many that the bar for them rises with their number.</summary>
    public static void Check(List<Variant> variants, HashSet<string> background, Table table, string source, Action<Diagnostic> warn)
    {
        List<string> mirrored = [], different = [];
        var amongMany = Math.Sqrt((BeyondChance * BeyondChance) + (2 * Math.Log(Math.Max(1, variants.Count))));
        foreach (var variant in variants)
        {
            if (table[variant.Column].Attached is not PlinkCalls calls)
            {
                continue;
            }

            // A few people show little, but the strand is the same for all in their file.
            var (own, errors) = (calls.CountInTable(), background.Contains(variant.Column) ? amongMany : BeyondChance);
            var flipped = Alleles.Of(variant.Counted, variant.Other).IsAmbiguous && IsAcross(variant, own)
                ? Array.Find([own, calls.CountInFile()], count => IsAcross(variant, count) && Differs(variant, count, Far / 2, errors))
                : null;
            if (flipped is not null || Differs(variant, own, Far, errors))
            {
                var (before, now) = (variant.Mean / 2, (flipped ?? own).Frequency);
                (flipped is null ? different : mirrored).Add(FormattableString.Invariant(
                    $"{Wording.Quote(variant.Column)} ({variant.Counted} was {before:0.00} and is {now:0.00})"));
            }
        }

        if (mirrored.Count > 0)
        {
            warn(new(Code.AlleleFrequency,
                $"{source} may have A/T or C/G variants on the other strand, as the rarer allele of training is now the commoner: "
                + $"{Wording.List(mirrored)}. If so, their effects are reversed and the predictions are wrong. Check the strand, and "
                + "correct it with PLINK's flip command."));
        }

        if (different.Count > 0)
        {
            warn(new(Code.AlleleFrequency,
                $"{source} has allele frequencies far from those of training: {Wording.List(different)}. Check that the ids and alleles "
                + "mean the same. In people of another ancestry, the score may be shifted and predict less well."));
        }
    }

    /// <summary>Whether the frequency is nearer to that of the other allele in training.</summary>
    private static bool IsAcross(Variant variant, AlleleCount count) => count.Calls > 0 && (variant.Mean - 1) * (count.Frequency - 0.5) < 0;

    /// <summary>On the arcsine scale, the sampling variance does not depend on the frequency.</summary>
    private static bool Differs(Variant variant, AlleleCount count, double least, double errors)
    {
        var distance = 2 * Math.Abs(Math.Asin(Math.Sqrt(variant.Mean / 2)) - Math.Asin(Math.Sqrt(count.Frequency)));
        var variance = (1.0 / count.Calls) + (1.0 / (variant.Calls ?? AssumedCalls));
        return distance > Math.Max(least, errors * Math.Sqrt(variance));
    }
}
