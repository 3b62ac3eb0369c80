using VgpencrCluster.Core.Foundation.Kernels;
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
        var (features, variants, cells) = (coded.Features.ToList(), new Dictionary<(int, string), int>(), new ProductCells(frame));
        int Centred(int feature, int[] plainTerm, int place)
        {
            var crossed = cells.CrossedLevels(plain.Features[plainTerm[place]], plainTerm.Where((_, at) => at != place)
                .Select(partner => plain.Features[partner]));
            var key = (feature, string.Join(' ', crossed ?? []));
            if (variants.TryAdd(key, features.Count))
            {
                features.Add(Centre(features[feature], crossed, frame));
            }

            return variants[key];
        }

        int[] CentreTerm(int[] plainTerm, int[] term) => [.. term.Select((feature, place) =>
            interactions.IsCentred(plainTerm, plainTerm[place]) ? Centred(feature, plainTerm, place) : feature)];

        List<DesignGroup> groups = [.. plain.Groups.Zip(coded.Groups, (plainGroup, group) =>
            group with { Terms = [.. plainGroup.Terms.Zip(group.Terms, CentreTerm)] })];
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

    /// <param name="feature">As the fit codes it.</param>
    /// <param name="crossed">The only values to average over, or null for all.</param>
    /// <param name="frame">The rows.</param>
    private static Feature Centre(Feature feature, double[]? crossed, ModelFrame frame)
    {
        if (feature.Basis is not FactorBasis factor)
        {
            var means = crossed ?? Means(feature, frame, frame.Weights);
            return feature with
            {
                Basis = new CentredBasis(feature.Basis, means),
                Filling = feature.Filling is { } gap ? gap with { Means = [.. gap.Means.Zip(means, (own, mean) => own - mean)] } : null,
                Centre = crossed is [var only] ? FormattableString.Invariant($"where {feature.Label} is {only:G6}") : null,
            };
        }

        var dummies = feature with { Basis = new FactorBasis(factor.Levels, hasFirst: true) };
        var counts = Means(dummies, frame, weights: null)
            .Select((share, level) => crossed?.Contains(level) == false ? -1 : Math.Round(share * frame.RowCount)).ToArray();
        var fewest = counts.Max() < FewestRows ? 0 : FewestRows;
        double[] shares = [.. Means(dummies, frame, frame.Weights).Select((share, level) => counts[level] < fewest ? 0 : share)];
        var (total, levels) = (shares.Sum(), factor.Levels.Index().ToLookup(level => counts[level.Index] >= 0, level => level.Item));
        return feature with
        {
            Basis = new FactorBasis(factor.Levels, factor.HasFirst) { Shares = Array.ConvertAll(shares, share => share / total) },
            Centre = crossed is [_] ? $"where {feature.Label} is {levels[true].Single()}"
                : crossed is not null ? $"averaged over {feature.Label} without {Wording.List(levels[false])}"
                : null,
        };
    }

    private static double[] Means(Feature feature, ModelFrame frame, double[]? weights)
    {
        var sums = new double[feature.Basis.Width];
        ProductCells.ForEachRow(feature, frame, (row, values) => Vectors.AddScaled(weights?[row] ?? 1, values, sums));
        var total = weights?.Sum() ?? frame.RowCount;
        return Array.ConvertAll(sums, sum => sum / total);
    }
}
