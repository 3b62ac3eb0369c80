using VgpencrCluster.Core.Formulas.Expansion;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>Drops the rows that cannot be used, and says how many and why.</summary>
internal static class UsableRows
{
    public static RowSelection Select(Table table, FormulaPlan plan, FrameOptions options, Action<Diagnostic> warn)
    {
        var variables = plan.Inputs.Select(request => (request.Label, request.Input));
        var (rows, losses) = Select(table, variables, options.NamedColumns.Select(named => named.Column), options.WeightColumn);
        losses.Report(table.Source, options.RefusesMissing, warn);
        return rows;
    }

    /// <summary>With the arguments of <see cref="MissingRows"/>, and without a word.</summary>
    public static (RowSelection Rows, RowLosses Losses) Select(
        Table table, IEnumerable<(string Label, Expression Input)> variables, IEnumerable<string> otherColumns, string? weights)
    {
        var missing = new MissingRows(table, variables, otherColumns);
        var losses = missing.Losses with { Weightless = weights is null ? 0 : DropWeightless(table, table[weights], missing.IsDropped) };
        return (
            new RowSelection(table, missing.IsDropped),
            losses with { TotalsRows = [.. table.TotalsRows.Where(row => !missing.IsDropped[row]).Select(table.Locate)] });
    }

    private static int DropWeightless(Table table, TableColumn weights, bool[] isDropped)
    {
        var count = 0;
        foreach (var (row, cell) in table.Find(weights, cell => cell is <= 0 or > FormulaLimits.Magnitude || Cell.IsText(cell)))
        {
            if (cell != 0)
            {
                throw new InputException(Code.BadValue,
                    $"{table.Locate(row)}: column {Wording.Quote(weights.Name)} has {Wording.Quote(weights.Format(cell))}, "
                    + $"but {UserOption.Weights} must be finite numbers and not negative.");
            }

            count += isDropped[row] ? 0 : 1;
            isDropped[row] = true;
        }

        return count;
    }
}
