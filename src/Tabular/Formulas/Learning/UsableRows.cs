using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Drops the rows that cannot be used, and says how many and why.</summary>
internal static class UsableRows
{
    public static RowSelection Select(Table table, FormulaPlan plan, FrameOptions options, Action<Diagnostic> warn)
    {
        var variables = (plan.FillsGaps ? plan.EssentialInputs : plan.Inputs).Select(request => (request.Label, request.Input));
        var (isDropped, losses) = Drop(table, variables, options.NamedColumns.Select(named => named.Column), options.WeightColumn);

        // A status comes before its time, as it says more.
        var responses = losses.Incomplete == 0 ? [] : plan.Response.Inputs.Reverse();
        losses = losses with { Responses = [.. responses.Select(part => DroppedResponses.Of(part, table, isDropped, losses.Blamed))] };
        losses.Report(table.Source, plan, options, warn);
        if (plan.FillsGaps)
        {
            ReportTellingGaps(table, plan, isDropped, warn);
        }

        return TrialCounts.WithoutUntried(plan.Response, new RowSelection(table, isDropped), warn);
    }

    /// <summary>For one part of a table, without a word. The first variable is the response's, or its first column.</summary>
    public static (RowSelection Rows, RowLosses Losses) Select(
        Table table, IEnumerable<(string Label, Expression Input)> variables, IEnumerable<string> otherColumns, string? weights)
    {
        var all = variables.ToList();
        var (isDropped, losses) = Drop(table, all, otherColumns, weights);
        var (rows, response) = (new RowSelection(table, isDropped), all[0].Input);
        var values = new double[weights is null ? 0 : rows.Count];
        if (values is not [])
        {
            rows.ReadNumbers(table[weights!], 0, values);
        }

        var request = new FeatureRequest(response.BareColumn ?? all[0].Label, response, BasisKind.Number);
        return (rows, losses with
        {
            Responses = [DroppedResponses.Of(request, table, isDropped, losses.Blamed)],
            Weights = WeightSummary.Of(values, row => table.NameRow(rows.TableRow(row))),
        });
    }

    /// <summary>A column that is recorded only for some outcomes, as a cause of death is, gives them away once it is marked.</summary>
    private static void ReportTellingGaps(Table table, FormulaPlan plan, bool[] isDropped, Action<Diagnostic> warn)
    {
        var columns = plan.Predictors.SelectMany(predictor => predictor.Columns).Distinct().Select(name => table[name])
            .Where(column => column.Attached is null && column.FilledCount < table.RowCount);
        var remarks =
            from column in columns
            let lacks = table.FindIncomplete([column]).Zip(isDropped, (gap, dropped) => gap || dropped).ToArray()
            let response = DroppedResponses.Of(plan.Response.Inputs.Last(), table, lacks, [column.Name])
            where response.IsGivenAway
            select new Remark(Code.TellingGaps, "Whether a value is missing all but gives the response away",
                $"{Wording.Quote(column.Name)} ({response.Subject} is {response.Dropped.Mean:G4} in the {response.Dropped.Count:N0} rows "
                + $"without it, and {response.Used.Mean:G4} in the others)",
                "Leave a column out of the formula if it is recorded only for some outcomes, or after them.");
        Remark.Report(remarks, warn);
    }

    /// <summary>With the arguments of <see cref="MissingRows"/>.</summary>
    private static (bool[] IsDropped, RowLosses Losses) Drop(
        Table table, IEnumerable<(string Label, Expression Input)> variables, IEnumerable<string> otherColumns, string? weights)
    {
        var missing = new MissingRows(table, variables, otherColumns);
        var losses = missing.Losses with { Weightless = weights is null ? 0 : DropWeightless(table, table[weights], missing.IsDropped) };
        return (
            missing.IsDropped,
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
