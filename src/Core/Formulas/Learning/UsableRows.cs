using VgpencrCluster.Core.Formulas.Expansion;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>Drops the rows that cannot be used, and says how many and why.</summary>
internal static class UsableRows
{
    public static RowSelection Select(Table table, FormulaPlan plan, FrameOptions options, Action<Diagnostic> warn)
    {
        var missing = new MissingRows(
            table, plan.Inputs.Select(request => (request.Label, request.Input)), options.NamedColumns.Select(named => named.Column));
        var (isDropped, incomplete, gaps) = (missing.IsDropped, missing.IncompleteCount, missing.Gaps);
        var undefined = $"{missing.UndefinedCount:N0} of {table.RowCount:N0} rows {missing.Undefined}.";
        if (options.RefusesMissing && Array.IndexOf(isDropped, true) is >= 0 and var row)
        {
            throw new InputException(Code.MissingValues, missing.GapIn(row) is { } column
                ? (Sentence)($"{table.Locate(row)}: column {Wording.Quote(column.Name)} has no value, and {UserOption.Missing} is 'error'. "
                    + $"Missing values: {gaps}.")
                : (Sentence)$"{table.Source}: {UserOption.Missing} is 'error', and the formula would drop {undefined}");
        }

        var weightless = options.WeightColumn is { } weights ? DropWeightless(table, table[weights], isDropped) : 0;
        var rows = new RowSelection(table, isDropped);
        if (rows.Count < 2)
        {
            throw new InputException(Code.NothingToFit,
                $"{table.Source} has {Wording.Count(rows.Count, "usable row")} of {table.RowCount:N0}, too few for a model."
                + (incomplete > 0 ? $" Missing values: {gaps}." : "")
                + (missing.UndefinedCount > 0 ? $" Dropped {undefined}" : "")
                + (weightless > 0 ? $" Rows with weight 0: {weightless:N0}." : ""));
        }

        if (incomplete > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {incomplete:N0} of {table.RowCount:N0} rows for missing values: {gaps}."));
        }

        if (missing.UndefinedCount > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {undefined}"));
        }

        if (table.EndsWithSummary && !isDropped[^1])
        {
            warn(new(Code.TotalsRow,
                $"{table.Locate(table.RowCount - 1)} is used as data, but looks like a row of totals. If it is, remove it."));
        }

        if (weightless > 0)
        {
            warn(new(Code.RowsDropped, $"Dropped {weightless:N0} of {table.RowCount:N0} rows for a weight of 0."));
        }

        return rows;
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
