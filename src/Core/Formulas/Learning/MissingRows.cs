using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>
/// The rows in which a variable of the formula is NA. That is not always where a cell is missing: ifelse(smokes, packs, 0)
/// does without some cells, and cut() has no value outside its breaks.
/// </summary>
internal sealed class MissingRows
{
    private readonly Table _table;
    private readonly List<TableColumn> _columns;
    private readonly List<(string Label, Expression Input, int FirstRow, int Count)> _undefined = [];

    /// <param name="table">The rows.</param>
    /// <param name="inputs">The variables, each with its label.</param>
    /// <param name="otherColumns">Columns that every row needs besides.</param>
    public MissingRows(Table table, IEnumerable<(string Label, Expression Input)> inputs, IEnumerable<string> otherColumns)
    {
        var deciding = inputs.ToLookup(variable => variable.Input.DecidesMissing);
        _table = table;
        _columns = [.. deciding[false].SelectMany(variable => variable.Input.Columns).Union(otherColumns).Select(name => table[name])];
        IsDropped = table.FindIncomplete(_columns);
        IncompleteCount = IsDropped.AsSpan().Count(true);
        foreach (var (label, input) in deciding[true].DistinctBy(variable => variable.Input.Key))
        {
            IncompleteCount += Drop(label, input);
        }
    }

    public bool[] IsDropped { get; }

    /// <summary>The rows that are dropped for a missing cell.</summary>
    public int IncompleteCount { get; }

    /// <summary>The rows that are dropped though they have their cells.</summary>
    public int UndefinedCount => _undefined.Sum(variable => variable.Count);

    /// <summary>How many values each column lacks, the worst first.</summary>
    public string Gaps => Wording.List(_columns.Distinct()
        .Where(column => column.FilledCount < _table.RowCount)
        .OrderBy(column => column.FilledCount)
        .Select(column => $"{_table.RowCount - column.FilledCount:N0} in {Wording.Quote(column.Name)}"));

    /// <summary>Ends a sentence about those rows: the variables that are NA in them, each with an example.</summary>
    public string Undefined => "for values that are outside the breaks or levels, or set to NA: " + Wording.List(
        _undefined.Select(variable => $"{variable.Count:N0} in {variable.Label} (in row {variable.FirstRow + 1}, "
            + $"{InputValues.DescribeCells(variable.Input, _table, variable.FirstRow)})"));

    /// <summary>The first column that a dropped row lacks, if it lacks any.</summary>
    public TableColumn? GapIn(int row) => _columns.Find(column => Cell.IsMissing(_table.CellAt(column, row)));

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
        _undefined.AddRange(undefined > 0 ? [(label, input, first, undefined)] : []);
        return incomplete;
    }
}
