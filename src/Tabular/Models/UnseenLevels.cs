using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>Finds the new rows that have a level which the training data did not have.</summary>
internal static class UnseenLevels
{
    /// <summary>Marks those rows as dropped, and says which levels cost how many.</summary>
    public static void Drop(Design design, Table table, bool[] isDropped, Action<Diagnostic> warn)
    {
        var (rows, findings) = (new RowSelection(table, isDropped), new List<string>());
        var x = new double[rows.Count];
        foreach (var feature in design.Inputs.Where(feature => feature.Basis is FactorBasis).DistinctBy(feature => feature.Input.Key))
        {
            if (feature.Input.BareColumn is null)
            {
                ColumnTypes.RequireNumbers(table, feature.Input, _ => "The model needs numbers there.");
            }

            new FeatureInput(feature, rows).Read(0, x);
            var unseen = Enumerable.Range(0, x.Length).Where(row => x[row] == FactorLevels.Unseen).ToList();
            unseen.ForEach(row => isDropped[rows.TableRow(row)] = true);
            findings.AddRange(unseen.CountBy(row => LevelIn(feature, rows, row)).OrderByDescending(level => level.Value)
                .Select(level => $"{level.Value:N0} with {Wording.Quote(level.Key)} in {Subject(feature)}"));
        }

        if (rows.Count - isDropped.AsSpan().Count(false) is > 0 and var count)
        {
            warn(new(Code.NoPrediction, $"No prediction for {count:N0} of {table.RowCount:N0} rows, for levels that the training data "
                + $"did not have: {Wording.List(findings)}."));
        }
    }

    /// <summary><paramref name="x"/> is a buffer with a place for each row.</summary>
    public static void Refuse(Feature feature, IReadOnlyList<string> levels, RowSelection rows, double[] x)
    {
        new FeatureInput(feature, rows).Read(0, x);
        if (Array.IndexOf(x, FactorLevels.Unseen) is var row and >= 0)
        {
            var finding = $"{Subject(feature)} has {Wording.Quote(LevelIn(feature, rows, row))}, a level";
            var remedy = feature.Input.BareColumn is null ? null : (Sentence)$" If it means missing, name it with {UserOption.Na}.";
            throw new InputException(Code.UnseenLevel,
                $"{rows.Table.Locate(rows.TableRow(row))}: {finding} that the training data did not have. "
                + $"The levels are {Wording.QuoteAll(levels)}.{remedy} To go on with NA for such rows, give {UserOption.UnseenLevels:na}.");
        }
    }

    private static string Subject(Feature feature) =>
        feature.Input.BareColumn is { } column ? $"column {Wording.Quote(column)}" : feature.Label;

    private static string LevelIn(Feature feature, RowSelection rows, int row) => (feature.Input.BareColumn is { } column
        ? new Category.Column(column)
        : feature.Input.SoleMatch?.Source ?? new Category.Number(feature.Input)).Read(rows, row, 1)[0] ?? "NA";
}
