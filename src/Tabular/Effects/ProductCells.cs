using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Tabular.Effects;

/// <summary>
/// Finds the empty cells of interactions. Where a drug was given at one stage only, its effect at the other stages is unknown, and so
/// would be any mean that counted them.
/// </summary>
internal sealed class ProductCells(ModelFrame frame)
{
    private const int BlockRows = 1024;

    private readonly Dictionary<Feature, double[]> _values = [];

    public static void ForEachRow(Feature feature, ModelFrame frame, Action<int, ReadOnlySpan<double>> take)
    {
        var width = feature.Basis.Width;
        var rows = frame.With(frame.Design.With([feature], [new DesignGroup(feature.Label, new string[width], IsKept: false, [[0]])]));
        var block = new double[BlockRows * width];
        for (var first = 0; first < rows.RowCount; first += BlockRows)
        {
            var count = Math.Min(BlockRows, rows.RowCount - first);
            rows.Fill(first, count, block, width);
            for (var row = 0; row < count; row++)
            {
                take(first + row, block.AsSpan(row * width, width));
            }
        }
    }

    /// <summary>
    /// The levels of a factor, or the values of a column with two, within which the partners vary enough to fit their effects.
    /// Null for any other feature, and where that holds of every level or of none.
    /// </summary>
    public double[]? CrossedLevels(Feature feature, IEnumerable<Feature> partners)
    {
        if (feature.Basis is not FactorBasis && (feature.Basis is not PowerBasis { Width: 1 } || Values(feature).Distinct().Skip(2).Any()))
        {
            return null;
        }

        var (own, others) = (Values(feature), partners.Select(Values).ToArray());
        var needed = partners.Aggregate(1L, (cells, partner) => cells * (partner.Basis is FactorBasis factor
            ? factor.Levels.Count
            : partner.Basis.Width + 1));
        var seen = own.Distinct().ToDictionary(level => level, _ => new HashSet<string>());
        for (var row = 0; row < own.Length; row++)
        {
            if (seen[own[row]] is var cells && cells.Count < needed)
            {
                cells.Add(string.Join(' ', others.Select(values => values[row])));
            }
        }

        double[] crossed = [.. seen.Keys.Where(level => seen[level].Count >= needed).Order()];
        return crossed.Length > 0 && crossed.Length < seen.Count ? crossed : null;
    }

    /// <summary>For each row, a factor's level, or a number that differs where the basis does.</summary>
    private double[] Values(Feature feature)
    {
        if (!_values.TryGetValue(feature, out var values))
        {
            values = _values[feature] = new double[frame.RowCount];
            ForEachRow(feature, frame, (row, columns) => values[row] = feature.Basis is FactorBasis { HasFirst: var hasFirst }
                ? columns.IndexOf(1) + (hasFirst ? 0 : 1)
                : columns.ToArray().Select((value, place) => value * (place + 1)).Sum());
        }

        return values;
    }
}
