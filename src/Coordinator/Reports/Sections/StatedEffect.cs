using VgpencrCluster.Coordinator.Markup;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Coordinator.Reports.Sections;

/// <summary>
/// A term as the report states it. Beside its interactions, its own coefficients hold only where its partners are 0, which may be far
/// from every row. So it is given at their means, or where that cannot be done, marked as a part of the effect.
/// </summary>
/// <param name="Term">With the coefficients to show.</param>
/// <param name="Condition">Words to follow its name; empty for a term that is in no interaction.</param>
/// <param name="IsAtMeans">Whether the coefficients are other than the model's own.</param>
internal sealed record StatedEffect(FittedTerm Term, Html Condition, bool IsAtMeans)
{
    private const int MostNames = 4;

    public bool IsPartial { get; private init; }

    public static StatedEffect Of(FittedTerm term, List<FittedTerm> model, MainEffects effects)
    {
        // By the data's columns, as I(x * z) is an interaction too.
        var products = model.FindAll(other => term.Inputs.IsProperSubsetOf(other.Inputs));
        if (products.Count == 0)
        {
            return new(term, Html.Empty, IsAtMeans: false);
        }

        double[] coefficients = [.. term.Coefficients];
        if (!products.TrueForAll(product => TryAddAtMeans(product, term, effects, coefficients)))
        {
            return new(term, $" without its part in {Names(products.Select(product => product.Name))}", IsAtMeans: false)
            {
                IsPartial = true,
            };
        }

        var partners = products.SelectMany(product => product.Features).Except(term.Features).Select(feature => feature.Label);
        return new(term with { Coefficients = coefficients }, $" at the mean of {Names(partners)}", IsAtMeans: true);
    }

    /// <summary>False unless the product is the term's own columns times those of other variables, whose means are known.</summary>
    private static bool TryAddAtMeans(FittedTerm product, FittedTerm term, MainEffects effects, double[] coefficients)
    {
        var places = Array.ConvertAll(product.Features, feature => Array.IndexOf(term.Features, feature));
        double[]? MeansOf(Feature partner) => term.Inputs.Overlaps(partner.Input.Columns) ? null : effects.Means(partner);
        var means = product.Features.Select((feature, index) => places[index] < 0 ? MeansOf(feature) : []).ToArray();
        if (places.Count(place => place >= 0) != term.Features.Length || means.Contains(null))
        {
            return false;
        }

        var strides = Array.ConvertAll(
            places, place => term.Features.Take(place).Aggregate(1, (stride, feature) => stride * feature.Basis.Width));
        for (var cell = 0; cell < product.Coefficients.Length; cell++)
        {
            var (value, target, rest) = (product.Coefficients[cell], 0, cell);
            foreach (var (index, feature) in product.Features.Index())
            {
                (rest, var column) = Math.DivRem(rest, feature.Basis.Width);
                (value, target) = places[index] < 0 ? (value * means[index]![column], target) : (value, target + (column * strides[index]));
            }

            coefficients[target] += value;
        }

        return true;
    }

    private static Html Names(IEnumerable<string> names)
    {
        var all = names.Distinct().ToList();
        Html more = all.Count > MostNames ? $" and {all.Count - MostNames} more" : Html.Empty;
        return $"{Html.Join(all.Take(MostNames).Select(Html.Name), ", ")}{more}";
    }
}
