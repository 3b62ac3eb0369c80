using System.Runtime.Serialization;
using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>A response's values in the rows that were dropped for lacking a column's.</summary>
internal sealed record LostValues(string Column, Moments Values);

/// <summary>
/// One variable of the response, in the rows in use and in those dropped for missing values. Where those differ, the model is of a
/// selected sample. The summaries of a table's parts add up to the whole's.
/// </summary>
/// <param name="Subject">What the means are, as in "the mean of y".</param>
/// <param name="Least">Over all rows.</param>
/// <param name="Greatest">Over all rows.</param>
/// <param name="Used">In the rows in use.</param>
/// <param name="Dropped">In all rows that lack a cell.</param>
/// <param name="ByColumn">A row counts under each column that it lacks.</param>
internal sealed record DroppedResponses(string Subject, double Least, double Greatest, Moments Used, Moments Dropped, LostValues[] ByColumn)
{
    private const int FewestRows = 5;

    /// <summary>The squared z of a clear difference. One comparison in 16,000 reaches it by chance.</summary>
    private const double ClearSquare = 16;

    /// <summary>In standard deviations: the least difference between the two means, and the least move of the overall mean.</summary>
    private const double LeastDifference = 0.3, LeastMove = 0.02;

    /// <summary>As a share of the response's variance, what is next to none.</summary>
    private const double LeastVariation = 0.04;

    /// <summary>Whether the two sides clearly differ, and the response hardly varies on one of them.</summary>
    [IgnoreDataMember]
    public bool IsGivenAway => Used.Count >= FewestRows && Differs(Dropped, comparisons: 1)
        && Math.Min(Used.Variance, Dropped.Variance) < LeastVariation * Used.Then(Dropped).Variance;

    public static DroppedResponses Of(FeatureRequest response, Table table, bool[] isDropped, IEnumerable<string> blamed)
    {
        var (subject, values) = Read(response, new RowSelection(table, new bool[table.RowCount]));
        Moments Summed(IEnumerable<int> rows) =>
            rows.Select(row => values[row]).Where(double.IsFinite).Aggregate(default(Moments), (sum, value) => sum.With(value));

        var (lacksCell, byColumn) = (new bool[table.RowCount], new List<LostValues>());
        foreach (var column in blamed.Select(name => table[name]).Where(column => column.FilledCount < table.RowCount))
        {
            var rows = table.Find(column, Cell.IsMissing).Select(found => found.Row).Where(row => isDropped[row]).ToList();
            rows.ForEach(row => lacksCell[row] = true);
            byColumn.Add(new(column.Name, Summed(rows)));
        }

        var (all, known) = (Enumerable.Range(0, table.RowCount), values.Where(double.IsFinite));
        return new(
            subject, known.DefaultIfEmpty(double.MaxValue).Min(), known.DefaultIfEmpty(double.MinValue).Max(),
            Summed(all.Where(row => !isDropped[row])), Summed(all.Where(row => lacksCell[row])), [.. byColumn]);
    }

    public DroppedResponses Then(DroppedResponses later) => new(
        Subject, Math.Min(Least, later.Least), Math.Max(Greatest, later.Greatest), Used.Then(later.Used), Dropped.Then(later.Dropped),
        [
            .. ByColumn.Concat(later.ByColumn).GroupBy(lost => lost.Column, lost => lost.Values)
                .Select(same => new LostValues(same.Key, same.Aggregate((earlier, next) => earlier.Then(next)))),
        ]);

    /// <summary>Null unless the dropped rows clearly differ. Columns that each cost too few rows to tell are named together.</summary>
    public Diagnostic? Warning()
    {
        var ranked = ByColumn.Where(lost => lost.Values.Count > 0).OrderByDescending(lost => Square(lost.Values)).ToList();
        var clear = ranked.FindAll(lost => Differs(lost.Values, comparisons: ranked.Count));
        if (clear is [] && !Differs(Dropped, comparisons: 1))
        {
            return null;
        }

        var (columns, rows) = clear is [var worst, ..]
            ? (Wording.Quote(worst.Column), worst.Values)
            : ($"one of {Wording.QuoteAll(ByColumn.OrderByDescending(lost => lost.Values.Count).Select(lost => lost.Column))}", Dropped);
        var others = clear.Count > 1 ? $" So do those without {Wording.QuoteAll(clear.Skip(1).Select(lost => lost.Column))}." : "";
        return new(Code.DroppedRowsDiffer,
            $"The rows dropped for lacking {columns} differ in their response: {Subject} is {rows.Mean:G4} in those {rows.Count:N0}, and "
            + $"{Used.Mean:G4} in the {Used.Count:N0} in use.{others} The results are of a selected sample, and may be biased. Leave a "
            + "column out of the formula if it is recorded only for some outcomes, or after them. If it is needed, use multiple "
            + "imputation, or read the results as those of the complete rows only.");
    }

    /// <summary>A class is read as 1 for its last level, and 0 for the other.</summary>
    private static (string Subject, double[] Values) Read(FeatureRequest response, RowSelection rows)
    {
        double[] Evaluated(Expression input)
        {
            var values = new double[rows.Count];
            input.Evaluate(rows, 0, values);
            return values;
        }

        (string, double[]) Share(string? level, double[] cells, Func<double, bool> isAtLevel) => (
            $"the share of {Wording.Quote(level ?? "")} in {response.Label}",
            Array.ConvertAll(cells, cell => Cell.IsMissing(cell) ? double.NaN : isAtLevel(cell) ? 1 : 0));

        if (response is { Kind: BasisKind.Factor, Input.BareColumn: { } name })
        {
            var cells = new double[rows.Count];
            rows.ReadLevels(rows.Table[name], 0, cells);
            var levels = FactorLevels.Learn(Array.FindAll(cells, cell => !Cell.IsMissing(cell)), rows.Table[name]);
            var places = new FactorLevels(levels, rows.Table[name]);
            return Share(levels.LastOrDefault(), cells, cell => places.IndexOf(cell) == levels.Count - 1);
        }

        // A part of a table cannot know the constants of scale(), and the column's own units say more anyway.
        if (response.Input is { DecidesMissing: false, Steps: [.., { Operation: Operation.Center or Operation.Standardize }] }
            && response.Input.Columns.ToList() is [var column])
        {
            return ($"the mean of {column}", Evaluated(new Expression([new Step(column)])));
        }

        var input = InputValues.Scale(response.Input.Steps, ColumnFacts.AtHand, part => Array.FindAll(Evaluated(part), double.IsFinite));
        return response is { Kind: BasisKind.Factor, Input.SoleMatch.Levels: [.., var last] all }
            ? Share(last, Evaluated(input), place => place == all.Count)
            : ($"the mean of {response.Label}", Evaluated(input));
    }

    /// <summary>With the larger of the pooled variance and Welch's, as either alone overrates a few rows of a skewed response.</summary>
    private double Square(Moments lost) => (lost.Mean - Used.Mean) * (lost.Mean - Used.Mean) / Math.Max(
        Used.Then(lost).Variance * ((1.0 / lost.Count) + (1.0 / Used.Count)), (lost.Variance / lost.Count) + (Used.Variance / Used.Count));

    private bool Differs(Moments lost, int comparisons)
    {
        // A rare event can be twice as common on one side, though the means are close in standard deviations.
        bool IsDoubled(double end) => (lost.Mean - end) / (Used.Mean - end) is <= 0.5 or >= 2;
        var both = Used.Then(lost);
        var deviation = Math.Sqrt(both.Variance);
        return lost.Count >= FewestRows && Square(lost) > ClearSquare + (2 * Math.Log(comparisons))
            && Math.Abs(both.Mean - Used.Mean) >= LeastMove * deviation
            && (Math.Abs(lost.Mean - Used.Mean) >= LeastDifference * deviation || IsDoubled(Least) || IsDoubled(Greatest));
    }
}
