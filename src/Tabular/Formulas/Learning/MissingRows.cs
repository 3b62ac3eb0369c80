using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// The rows in which a variable of the formula is NA. That is not always where a cell is missing: ifelse(smokes, packs, 0)
/// does without some cells, and cut() has no value outside its breaks.
/// </summary>
internal sealed class MissingRows
{
    private readonly Table _table;
    private readonly List<TableColumn> _columns;
    private readonly List<UndefinedRows> _undefined = [];

    /// <param name="table">The rows.</param>
    /// <param name="inputs">The variables, each with its label.</param>
    /// <param name="otherColumns">Columns that every row needs besides.</param>
    public MissingRows(Table table, IEnumerable<(string Label, Expression Input)> inputs, IEnumerable<string> otherColumns)
    {
        var deciding = inputs.ToLookup(variable => variable.Input.DecidesMissing);
        _table = table;
        _columns = [.. deciding[false].SelectMany(variable => variable.Input.Columns).Union(otherColumns).Select(name => table[name])];
        IsDropped = table.FindIncomplete(_columns);
        var incomplete = IsDropped.AsSpan().Count(true);
        foreach (var (label, input) in deciding[true].DistinctBy(variable => variable.Input.Key))
        {
            incomplete += Drop(label, input);
        }

        var read = _columns.Union(deciding[true].SelectMany(variable => variable.Input.Columns).Select(name => table[name]))
            .OrderBy(column => column.Name, StringComparer.Ordinal);
        Losses = new RowLosses(
            table.RowCount, incomplete, Weightless: 0,
            [.. read.Select(each => new ColumnGap(each.Name, table.RowCount - each.FilledCount))],
            [.. _columns.Select(column => column.Name).Distinct()], [.. _undefined], FirstGap(), TotalsRows: []);
    }

    public bool[] IsDropped { get; }

    public RowLosses Losses { get; }

    private int Drop(string label, Expression input)
    {
        var columns = input.Columns.Select(name => _table[name]).ToList();
        var (hasGap, values, canBeUndefined) = (_table.FindIncomplete(columns), new double[_table.RowCount], input.CanBeUndefined);
        input.Evaluate(new RowSelection(_table, new bool[_table.RowCount]), 0, values);
        int incomplete = 0, undefined = 0, first = 0;
        for (var row = 0; row < values.Length; row++)
        {
            // Any other NaN, such as the logarithm of a negative number, stays to be refused.
            if (double.IsNaN(values[row]) && !IsDropped[row] && (hasGap[row] || canBeUndefined))
            {
                IsDropped[row] = true;
                incomplete += hasGap[row] ? 1 : 0;
                first = !hasGap[row] && undefined++ == 0 ? row : first;
            }
        }

        _columns.AddRange(incomplete > 0 ? columns : []);
        if (undefined > 0)
        {
            _undefined.Add(new(label, undefined, $"in {_table.NameRow(first)}, {InputValues.DescribeCells(input, _table, first)}"));
        }

        return incomplete;
    }

    private string? FirstGap() => Array.IndexOf(IsDropped, true) is not (>= 0 and var row) ? null
        : _columns.Find(column => Cell.IsMissing(_table.CellAt(column, row))) is { } lacking
            ? $"{_table.Locate(row)}: column {Wording.Quote(lacking.Name)}"
            : "";
}
