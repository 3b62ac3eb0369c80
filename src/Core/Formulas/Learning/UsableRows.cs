using VgpencrCluster.Core.Formulas.Expansion;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>Drops the rows that cannot be used, and says how many and why.</summary>
internal static class UsableRows
{
    public static RowSelection Select(Table table, FormulaPlan plan, FrameOptions options, Action<string> warn)
    {
        var used = plan.Columns.Union(options.NamedColumns.Select(named => named.Column)).Select(name => table[name]).ToList();
        var isDropped = table.FindIncomplete(used);
        var incomplete = isDropped.AsSpan().Count(true);
        var gaps = DescribeGaps(table, used);
        if (incomplete > 0 && options.RefusesMissing)
        {
            var row = Array.IndexOf(isDropped, true);
            var column = used.First(candidate => Cell.IsMissing(table.CellAt(candidate, row)));
            throw new InputException(
                $"{table.Locate(row)}: column {Wording.Quote(column.Name)} has no value, and --missing is 'error'. "
                + $"Missing values: {gaps}.");
        }

        var weightless = options.WeightColumn is { } weights ? DropWeightless(table, table[weights], isDropped) : 0;
        var rows = new RowSelection(table, isDropped);
        if (rows.Count < 2)
        {
            throw new InputException(
                $"{table.Source} has {Wording.Count(rows.Count, "usable row")} of {table.RowCount:N0}, too few for a model."
                + (incomplete > 0 ? $" Missing values: {gaps}." : "")
                + (weightless > 0 ? $" Rows with weight 0: {weightless:N0}." : ""));
        }

        if (incomplete > 0)
        {
            warn($"Dropped {incomplete:N0} of {table.RowCount:N0} rows for missing values: {gaps}.");
        }

        if (table.EndsWithSummary && !isDropped[^1])
        {
            warn($"{table.Locate(table.RowCount - 1)} is used as data, but looks like a row of totals. If it is, remove it.");
        }

        if (weightless > 0)
        {
            warn($"Dropped {weightless:N0} of {table.RowCount:N0} rows for a weight of 0.");
        }

        return rows;
    }

    /// <summary>How many values each column lacks, the worst first.</summary>
    public static string DescribeGaps(Table table, IEnumerable<TableColumn> columns) => Wording.List(columns
        .Where(column => column.FilledCount < table.RowCount)
        .OrderBy(column => column.FilledCount)
        .Select(column => $"{table.RowCount - column.FilledCount:N0} in {Wording.Quote(column.Name)}"));

    private static int DropWeightless(Table table, TableColumn weights, bool[] isDropped)
    {
        var count = 0;
        foreach (var (row, cell) in table.Find(weights, cell => cell is <= 0 or > FormulaLimits.Magnitude || Cell.IsText(cell)))
        {
            if (cell != 0)
            {
                throw new InputException(
                    $"{table.Locate(row)}: column {Wording.Quote(weights.Name)} has {Wording.Quote(weights.Format(cell))}, "
                    + "but --weights must be finite numbers and not negative.");
            }

            count += isDropped[row] ? 0 : 1;
            isDropped[row] = true;
        }

        return count;
    }
}
