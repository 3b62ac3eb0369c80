using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>The rows of a file that have both a prediction and an outcome.</summary>
/// <param name="Rows">Their predictions and outcomes.</param>
/// <param name="TableRows">Their places in the file, from 0.</param>
/// <param name="TableCount">All of the file's rows.</param>
/// <param name="MeanWeight">Of the weights as the file has them.</param>
/// <param name="Event">The label of the class or the status that counts as the event.</param>
internal sealed record ObservedRows(NewRows Rows, int[] TableRows, int TableCount, double MeanWeight, string? Event)
{
    /// <summary>Of all the file's rows, where a Cox model has strata.</summary>
    public RowBaselines? Baselines { get; init; }
}

/// <summary>Reads the outcomes of new rows beside their predictors, by the left side of the model's formula.</summary>
internal sealed class OutcomeReader(Model model, FrameOptions options, string source, Action<Diagnostic> warn)
{
    private readonly Formula _formula = FormulaParser.Parse(model.Design.Formula);
    private FormulaPlan? _plan;

    /// <summary>Known after <see cref="Read"/>.</summary>
    public ObservedRows? Result { get; private set; }

    private FormulaPlan Plan => _plan ?? throw new InvalidOperationException("No header has been read.");

    /// <summary>The request for the predictors, with the outcomes' columns added.</summary>
    public ColumnRequest Extend(ColumnRequest request)
    {
        HashSet<string> levels = [];
        IEnumerable<string> Choose(IReadOnlyList<string> names)
        {
            var chosen = request.Choose(names);
            _plan = Compile(names);
            levels.UnionWith(LevelColumn.In(_plan, options).Select(column => column.Name));
            return chosen.Union(_plan.Columns).Union(options.NamedColumns.Select(named => named.Column));
        }

        var written = _formula.Response.Walk().OfType<Syntax.Name>().Select(name => name.Text);
        return new([.. request.Expected.Union(written)], Choose)
        {
            HoldsLevels = name => request.HoldsLevels(name) || levels.Contains(name),
        };
    }

    public void Read(Table table, Scores scores)
    {
        var plan = ColumnTypes.Settle(Plan, table, warn);
        CodeLearner.Learn(table, LevelColumn.In(plan, options), warn);
        plan = CategoryLearner.Learn(plan, table, warn);
        var (usable, isDropped) = (UsableRows.Select(table, plan, options, warn), new bool[table.RowCount]);
        Array.Fill(isDropped, true);
        foreach (var row in Enumerable.Range(0, usable.Count).Select(usable.TableRow))
        {
            isDropped[row] = double.IsNaN(scores.Links[row]);
        }

        var rows = new RowSelection(table, isDropped);
        if (rows.Count < 2)
        {
            throw new InputException(Code.NothingToFit,
                $"{source} has {Wording.Count(rows.Count, "row")} with both a prediction and an outcome, too few to judge a model by.");
        }

        var strata = plan.Strata is null ? null : StrataLearner.Learn(plan.Strata, rows).Read(rows);
        var response = ResponseValues.Learn(plan.Response, rows, options, new double[rows.Count], warn, strata);
        var (weights, places) = (ReadWeights(rows), rows.TableRows ?? [.. Enumerable.Range(0, rows.Count)]);
        var mean = weights.Average();
        var outcomes = new Outcomes(
            response.Values, Array.ConvertAll(weights, each => each / mean), model.Design.SumOffsets(rows) ?? [], response.Events ?? [])
        {
            Starts = response.Starts ?? [],
            Strata = strata ?? [],
            Trials = response.Trials ?? [],
        };
        var predicted = new NewRows(model.Family, outcomes, Array.ConvertAll(places, row => scores.Links[row]))
        {
            Clusters = options.FoldColumn is var (_, name) ? ReadLabels(rows, table[name]) : null,
            BaselineOf = model.Baseline is { } baseline ? row => scores.Baselines is { } own ? own[places[row]] : baseline : null,
        };
        Result = new(predicted, places, table.RowCount, mean, response.Event) { Baselines = scores.Baselines };
    }

    /// <summary>Whether it takes a mean, a spread or a range from the rows. A model does not store those of its response.</summary>
    private static bool IsLearned(Expression input) => input.Steps.Any(step =>
        step.Operation is Operation.Center or Operation.Standardize
        || (step.Match is { } match && (match.Coding != LevelCoding.Listed || match.Source.Walk().Any(part =>
            part is Category.Cut { Intervals.Breaks: [] } || (part.Input is { } inner && IsLearned(inner))))));

    private FormulaPlan Compile(IReadOnlyList<string> names)
    {
        if (options.NamedColumns.Where(named => !names.Contains(named.Column)).ToList() is [var (option, column), ..])
        {
            throw new InputException(Code.UnknownColumn, $"{option}: {Wording.UnknownColumn(column, names, source)}");
        }

        var scope = new ColumnScope(_formula, names, source, options);
        if (_formula.Response.Walk().OfType<Syntax.Name>()
            .FirstOrDefault(name => !scope.Contains(name.Text) && scope.Constant(name) is null) is { } absent)
        {
            throw new InputException(Code.UnknownColumn,
                $"The outcome is {model.Design.ResponseName}, but {Wording.UnknownColumn(absent.Text, names, source)}");
        }

        var response = new ResponseCompiler(_formula.Source, scope).Compile(_formula.Response, model.Family.Shape);
        if (options.Event is not null && model.Design.Event is null)
        {
            throw new InputException($"{UserOption.Event} names a class or a status, and the response {response.Label} has neither.");
        }

        return response.Inputs.Any(part => IsLearned(part.Input))
            ? throw new InputException(Code.BadResponse,
                $"The response {response.Label} was scaled or cut by the training rows, and the model does not say how. "
                + "Write those numbers into the formula, as in I((y - 50) / 10), and fit again.")
            : new(_formula.Source.Text, response, [], []) { Strata = StrataIn(scope) };
    }

    /// <summary>Any breaks are those of training, but the strata themselves may be new.</summary>
    private FeatureRequest? StrataIn(ColumnScope scope)
    {
        var written = SpecialTerms.Strata(_formula, scope, model.Family);
        return written is not null && model.Design.Strata is { } strata
            ? written with { Input = new([new Step(Match: new LevelMatch(strata.Match.Source, []))]) }
            : written;
    }

    private double[] ReadWeights(RowSelection rows)
    {
        double[] weights = [.. Enumerable.Repeat(1.0, rows.Count)];
        if (options.WeightColumn is { } name)
        {
            rows.ReadNumbers(rows.Table[name], 0, weights);
        }

        return weights;
    }

    private int[] ReadLabels(RowSelection rows, TableColumn column)
    {
        var cells = new double[rows.Count];
        rows.ReadLevels(column, 0, cells);
        return ModelFrame.LearnFolds(cells, column, warn).Labels;
    }
}
