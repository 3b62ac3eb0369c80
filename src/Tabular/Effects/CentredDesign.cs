using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>
/// The design that inference fits. Its interactions are products of centred columns, so a term beside them is selected, tested and
/// reported as its effect at the others' means, and not where they are 0.
/// </summary>
internal static class CentredDesign
{
    /// <summary>A rarer level has no share in a mean: its own effect is seldom known, and a half may lack it altogether.</summary>
    private const int FewestRows = 10;

    private const int BlockRows = 1024;

    /// <summary>Takes a first level's effect to the intercept, which is not reported.</summary>
    private static readonly MarginHost NoHost = new(null, []);

    public static Design Of(ModelFrame frame)
    {
        var plain = frame.Design.TreatmentCoded;
        var interactions = new Interactions(plain);
        if (!interactions.CentredFeatures.Any())
        {
            return frame.Design;
        }

        // Symmetric coding centres factors of its own accord, and can stay only where none but these are.
        var isSymmetric = frame.Design.Recoding is not null && Terms(plain).Zip(Terms(frame.Design)).All(pair =>
            pair.First.Length == 1
            || pair.First.Zip(pair.Second).All(at => at.First == at.Second || interactions.IsCentred(pair.First, at.First)));
        var coded = isSymmetric ? frame.Design : plain;
        var (features, variants) = (coded.Features.ToList(), new Dictionary<int, int>());
        int Centred(int feature)
        {
            if (variants.TryAdd(feature, features.Count))
            {
                features.Add(features[feature] with { Basis = CentredBasisOf(features[feature], frame) });
            }

            return variants[feature];
        }

        int[] Centre(int[] plainTerm, int[] term) =>
            [.. term.Select((feature, place) => interactions.IsCentred(plainTerm, plainTerm[place]) ? Centred(feature) : feature)];

        List<DesignGroup> groups = [.. plain.Groups.Zip(coded.Groups, (plainGroup, group) =>
            group with { Terms = [.. plainGroup.Terms.Zip(group.Terms, Centre)] })];
        return new Design(plain.Formula, plain.ResponseName, features, groups, plain.MissingWords)
        {
            Recoding = isSymmetric ? WithoutMargins(coded.Recoding!) : null,
        };
    }

    private static IEnumerable<int[]> Terms(Design design) => design.Groups.SelectMany(group => group.Terms);

    /// <summary>Levels are still compared with the first, but an interaction no longer moves its margins to that level.</summary>
    private static Recoding WithoutMargins(Recoding recoding) => recoding with
    {
        Terms = [.. recoding.Terms.Select(term =>
            term with { Axes = Array.ConvertAll(term.Axes, axis => axis.Host is null ? axis : axis with { Host = NoHost }) })],
    };

    private static Basis CentredBasisOf(Feature feature, ModelFrame frame)
    {
        if (feature.Basis is not FactorBasis factor)
        {
            return new CentredBasis(feature.Basis, Means(feature, frame, frame.Weights));
        }

        var dummies = feature with { Basis = new FactorBasis(factor.Levels, hasFirst: true) };
        var counts = Array.ConvertAll(Means(dummies, frame, weights: null), share => Math.Round(share * frame.RowCount));
        var fewest = counts.Max() < FewestRows ? 0 : FewestRows;
        double[] shares = [.. Means(dummies, frame, frame.Weights).Select((share, level) => counts[level] < fewest ? 0 : share)];
        var total = shares.Sum();
        return new FactorBasis(factor.Levels, factor.HasFirst) { Shares = Array.ConvertAll(shares, share => share / total) };
    }

    private static double[] Means(Feature feature, ModelFrame frame, double[]? weights)
    {
        var width = feature.Basis.Width;
        var rows = frame.With(frame.Design.With([feature], [new DesignGroup(feature.Label, new string[width], IsKept: false, [[0]])]));
        double[] sums = new double[width], block = new double[BlockRows * width];
        for (var first = 0; first < rows.RowCount; first += BlockRows)
        {
            var count = Math.Min(BlockRows, rows.RowCount - first);
            rows.Fill(first, count, block, width);
            for (var cell = 0; cell < count * width; cell++)
            {
                sums[cell % width] += block[cell] * (weights?[first + (cell / width)] ?? 1);
            }
        }

        var total = weights?.Sum() ?? rows.RowCount;
        return Array.ConvertAll(sums, sum => sum / total);
    }
}
