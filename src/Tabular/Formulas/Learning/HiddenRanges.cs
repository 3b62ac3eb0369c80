using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// Learns the ranges of the columns that features compare, cut or cap. Such a feature stays in its own range whatever the column's
/// unit or coding, so only the column can show that new data differ.
/// </summary>
internal static class HiddenRanges
{
    /// <summary>Each such column as a plain number.</summary>
    public static List<Feature> Learn(IEnumerable<Feature> features, RowSelection rows, ColumnFacts facts)
    {
        var ranges = new List<Feature>();
        foreach (var name in features.SelectMany(ColumnsOf).Distinct().Where(name => rows.Table[name] is { Attached: null, TextCount: 0 }))
        {
            var (input, x) = (new Expression([new Step(Column: name)]), new double[rows.Count]);
            facts.NeedValues(input, distinct: 2);
            input.Evaluate(rows, 0, x);
            x = Array.FindAll(x, value => !double.IsNaN(value));
            if (x is [_, _, ..] && facts.Moments(input, x) is var (mean, deviation) && double.IsFinite(deviation))
            {
                ranges.Add(new Feature(name, input, PowerBasis.Linear, x.Min(), x.Max())
                {
                    Spread = new(facts.RowCount(rows.Count), mean, deviation),
                });
            }
        }

        return ranges;
    }

    /// <summary>The columns whose range this feature hides.</summary>
    public static IEnumerable<string> ColumnsOf(Feature feature) =>
        feature.Input.BareColumn is null && (feature.Basis is FactorBasis || feature.Input.Steps.Any(Flattens))
            ? feature.Input.NumberColumns
            : [];

    private static bool Flattens(Step step) => step.Match is not null || step.Operation
        is (>= Operation.Less and <= Operation.Unequal) or Operation.Least or Operation.Greatest or >= Operation.And;
}
