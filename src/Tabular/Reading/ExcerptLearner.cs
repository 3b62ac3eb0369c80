using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>
/// Learns a design with the steps and the checks of <see cref="ModelFrame"/>, from an excerpt and the batches' answers.
/// Each attempt starts afresh, and stops at the first step that has questions.
/// </summary>
internal sealed class ExcerptLearner(ReadingInput input, FrameOptions options, Excerpt excerpt)
{
    private readonly AskedFacts _allRows = new(input.Batches.Length), _rowsInUse = new(input.Batches.Length);
    private readonly RowLosses?[] _losses = new RowLosses?[input.Batches.Length];

    /// <summary>Those of the last attempt.</summary>
    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>What every later order says of codes and of the rows in use.</summary>
    public ReadingOrder Common { get; private set; } = new(ReadingStep.Columns);

    public Design? Design { get; private set; }

    /// <summary>The formula as it was learned.</summary>
    public FormulaPlan? Plan { get; private set; }

    /// <summary>For each batch.</summary>
    public int[] RowsInUse => [.. _losses.Select(batch => batch!.Usable)];

    /// <summary>The order that every batch must answer before the next attempt, or null once the design is known.</summary>
    public ReadingOrder? Attempt(FormulaPlan settled, PartFindings findings)
    {
        Warnings.Clear();
        using var table = excerpt.ToTable(findings);
        try
        {
            Learn(settled, table);
        }
        catch (InputException) when (_allRows.HasQuestions || _rowsInUse.HasQuestions)
        {
            // The rows that are asked for may set it right.
        }

        return _allRows.HasQuestions ? Common with { Filter = null, Questions = _allRows.TakeQuestions() }
            : _losses[0] is null ? Common with { Step = ReadingStep.Rows }
            : _rowsInUse.HasQuestions ? Common with { Questions = _rowsInUse.TakeQuestions() }
            : null;
    }

    public void Accept(ReadingOrder order, ReadingAnswer answer)
    {
        _losses[order.Batch] ??= answer.Losses;
        foreach (var (question, numbers) in order.Questions.Zip(answer.Numbers))
        {
            (order.Filter is null ? _allRows : _rowsInUse).Accept(question, order.Batch, numbers);
        }
    }

    private void Learn(FormulaPlan plan, Table table)
    {
        var levels = LevelColumn.In(plan, options).Where(column => input.Described.Contains(column.Name));
        var codes = CodeLearner.Learn(table, levels, Warnings.Add);
        Common = Common with { TextCodes = [.. table.Columns.Where(column => column.CodesAreText).Select(column => column.Name)] };
        plan = CategoryLearner.Learn(plan, table, Warnings.Add, _allRows);

        // A variable that drops no rows itself matters only by its columns, and may not be learned yet.
        List<(string Label, Expression Input)> variables = [.. plan.Inputs.SelectMany(request => request.Input.DecidesMissing
            ? [(request.Label, request.Input)]
            : request.Input.Columns.Select(name => (request.Label, new Expression([new Step(name)]))))];
        string[] named = [.. options.NamedColumns.Select(each => each.Column)];
        Common = Common with
        {
            Filter = new([.. variables.Select(each => each.Label)], [.. variables.Select(each => SentJson.Of(each.Input))], named,
                options.WeightColumn),
        };
        if (_allRows.HasQuestions || _losses[0] is null)
        {
            return;
        }

        var losses = _losses.Aggregate((earlier, later) => earlier!.Then(later!))!;
        losses.Report(input.Source, plan, options, Warnings.Add);
        _rowsInUse.Rows = losses.Usable;
        var rows = UsableRows.Select(table, variables, named, options.WeightColumn).Rows;
        var (value, y) = (plan.Response.Value, new double[rows.Count]);
        value = value with { Input = InputValues.Learn(value.Label, value.Input, rows, y, _rowsInUse, distinct: 3) };
        Plan = plan = plan with { Response = plan.Response with { Value = value } };
        ResponseValues.Learn(plan.Response, rows, options, y, Warnings.Add);
        Design = DesignLearner.Learn(plan, rows, options.Table.MissingWords, codes, Warnings.Add, options.Prior, _rowsInUse);
    }
}
