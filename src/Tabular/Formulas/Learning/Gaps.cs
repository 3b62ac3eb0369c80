using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>The rows in use in which one variable is NA, under <see cref="MissingPolicy.Indicator"/>.</summary>
internal sealed class Gaps
{
    private const int BlockRows = 1024;

    private readonly RowLosses? _losses;

    public Gaps(string label, Expression input, RowSelection rows)
    {
        var table = rows.Table;
        Present = rows;
        if (input.DecidesMissing || input.Columns.Any(name => table[name].FilledCount < table.RowCount))
        {
            var missing = new MissingRows(table, [(label, input)], []);
            (Present, _losses) = (rows.Without(missing.IsDropped), missing.Losses);
        }

        Count = rows.Count - Present.Count;
    }

    /// <summary>The other rows in use.</summary>
    public RowSelection Present { get; }

    public int Count { get; }

    /// <summary>Breaks or levels that leave values out may have been meant to leave their rows out.</summary>
    public IEnumerable<Remark> Remarks =>
        from variable in Count > 0 ? _losses!.Undefined : []
        select new Remark(Code.CountedAsMissing, "Counted as missing, for being outside the breaks or levels, or set to NA",
            $"{Wording.Count(variable.Rows, "row")} in {variable.Label} ({variable.Example})");

    /// <summary>Makes a feature that was learned on the <see cref="Present"/> rows serve the others too.</summary>
    public Feature Fill(Feature feature, bool isLogical)
    {
        if (Count > 0 && isLogical && feature.Basis is not FactorBasis)
        {
            string[] values = [.. new[] { feature.Least, feature.Greatest }.Distinct().Select(end => end == 0 ? Cell.False : Cell.True)];
            var match = new LevelMatch(Category.Choice.OfLogical(feature.Input), values);
            feature = new Feature(feature.Label, new([new Step(Match: match)]), new FactorBasis(values), 0, 0);
        }

        if (Count > 0 && feature.Basis is FactorBasis factor)
        {
            List<string> levels = [.. factor.Levels.Union([Filling.Level])];
            var input = feature.Input.SoleMatch is { } match ? new([new Step(Match: new LevelMatch(match.Source, levels))]) : feature.Input;
            feature = feature with { Input = input, Basis = new FactorBasis(levels) };
        }

        return feature with { Filling = new(feature.Basis is FactorBasis ? Shares(feature) : Means(feature), Count) };
    }

    private double[] Shares(Feature factor) =>
        Array.ConvertAll(ColumnFacts.AtHand.LevelCounts(factor, Present), count => count / Present.Count);

    /// <summary>Summed as differences from the first row, so that a constant keeps its very value and stays one when filled.</summary>
    private double[] Means(Feature feature)
    {
        var (width, input) = (feature.Basis.Width, new FeatureInput(feature, Present));
        double[] x = new double[Math.Min(BlockRows, Present.Count)], block = new double[x.Length * width], sums = new double[width];
        double[] origin = [];
        for (var first = 0; first < Present.Count; first += x.Length)
        {
            var values = x.AsSpan(0, Math.Min(x.Length, Present.Count - first));
            input.Read(first, values);
            feature.Basis.Evaluate(values, block, width);
            origin = first == 0 ? block[..width] : origin;
            for (var cell = 0; cell < values.Length * width; cell++)
            {
                sums[cell % width] += block[cell] - origin[cell % width];
            }
        }

        return [.. origin.Zip(sums, (start, sum) => start + (sum / Present.Count))];
    }
}
