using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;

namespace VgpencrCluster.Tabular.Models;

/// <summary>How much each variant matters to a model's score.</summary>
internal static class VariantWeights
{
    /// <summary>
    /// For each variant with a part in the predictions, the sum of its squared coefficients. In an interaction, each is multiplied by the
    /// mean square of the other plain numbers.
    /// </summary>
    public static Dictionary<string, double> Of(Model model, Func<string, bool> isVariant)
    {
        var (design, weights, column) = (model.Design, new Dictionary<string, double>(), 0);
        void Add(List<Feature> factors, double squares)
        {
            foreach (var variant in factors.SelectMany(feature => feature.Input.Columns).Distinct().Where(isVariant))
            {
                weights[variant] = weights.GetValueOrDefault(variant) + factors.Where(feature => !feature.Input.Columns.Contains(variant))
                    .Aggregate(squares, (product, feature) => product * MeanSquare(feature));
            }
        }

        foreach (var term in design.Groups.SelectMany(group => group.Terms))
        {
            List<Feature> factors = [.. term.Select(feature => design.Features[feature])];
            var width = factors.Aggregate(1, (product, feature) => product * feature.Basis.Width);
            var coefficients = model.Coefficients[column..(column + width)];
            column += width;
            if (coefficients.Any(coefficient => coefficient != 0))
            {
                Add(factors, coefficients.Sum(coefficient => coefficient * coefficient));
            }
        }

        design.Offsets.ToList().ForEach(offset => Add([offset], 1));
        return weights;
    }

    /// <summary>As if a plain number were spread evenly over its range. Other bases stay near 1.</summary>
    private static double MeanSquare(Feature feature) => feature is { Basis: PowerBasis { Width: 1 }, Least: var low, Greatest: var high }
        ? ((low * low) + (low * high) + (high * high)) / 3
        : 1;
}
