using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.ModelFrames;

/// <summary>The numbers that a design is made from, before any basis or product.</summary>
internal static class DesignNumbers
{
    /// <summary>Without genotypes, none of which is far from the others.</summary>
    public static IEnumerable<NumericVariable> Of(Design design, RowSelection rows) =>
        from feature in Distinct(design)
        let compact = feature.Input.BareColumn is { } name ? rows.Table[name].Attached?.Compact(rows) : null
        where compact is not PackedColumn
        select feature.Filling is { Rows: > 0 } ? WithMedianInGaps(feature, rows) : new NumericVariable(
            feature.Label, feature.Least, feature.Greatest, new FeatureInput(feature, rows).Read)
        {
            NonZero = (compact as SparseColumn)?.Values,
        };

    /// <summary>A far value would draw the mean away from all the others.</summary>
    private static NumericVariable WithMedianInGaps(Feature feature, RowSelection rows)
    {
        var values = new double[rows.Count];
        new FeatureInput(feature, rows).Read(0, values);
        var median = ColumnStatistics.InnerQuantiles(Array.FindAll(values, double.IsFinite), 1)[0];
        return NumericVariable.Of(feature.Label, Array.ConvertAll(values, value => double.IsNaN(value) ? median : value));
    }

    /// <summary>An attached column is a plain feature only once, so the many that no other feature shares need no record.</summary>
    private static IEnumerable<Feature> Distinct(Design design)
    {
        var numbers = design.Features.Where(each => each is { Basis: not FactorBasis, IsMarker: false });
        var (shared, seen) = (numbers.Where(each => !each.IsAttached).Select(each => each.Label).ToHashSet(), new HashSet<string>());
        foreach (var feature in numbers.Where(each => !shared.Contains(each.Label) || seen.Add(each.Label)))
        {
            yield return feature;
        }
    }
}
