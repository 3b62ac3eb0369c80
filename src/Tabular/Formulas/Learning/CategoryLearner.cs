using VgpencrCluster.Tabular.Formulas.Bases;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// Learns the breaks, levels and constants of expressions that decide which rows are in use. As in R, it sees every row of the file.
/// </summary>
internal sealed class CategoryLearner(RowSelection rows, string label, ColumnFacts facts, List<Remark> remarks)
{
    public static FormulaPlan Learn(FormulaPlan plan, Table table, Action<Diagnostic> warn, ColumnFacts? facts = null)
    {
        if (!plan.Inputs.Any(request => request.Input.DecidesMissing))
        {
            return plan;
        }

        var (rows, remarks) = (new RowSelection(table, new bool[table.RowCount]), new List<Remark>());
        FeatureRequest Learned(FeatureRequest request) => request.Input.DecidesMissing
            ? request with { Input = new CategoryLearner(rows, request.Label, facts ?? ColumnFacts.AtHand, remarks).Input(request) }
            : request;

        plan = plan.Select((feature, _) => Learned(feature)) with
        {
            Response = plan.Response.Select(Learned),
            Offsets = [.. plan.Offsets.Select(Learned)],
            Strata = plan.Strata is null ? null : Learned(plan.Strata),
        };
        Remark.Report(remarks, warn);
        return plan;
    }

    private Expression Input(FeatureRequest request)
    {
        if (request is not { Kind: BasisKind.Factor, Input.SoleMatch: { } match })
        {
            return Learn(request.Input);
        }

        var (category, levels) = Learn(match.Source);
        return new Expression([new Step(Match: new LevelMatch(category, levels))]);
    }

    private Expression Learn(Expression input) => InputValues.Scale(
        input.Steps.Select(step => step.Match is { } match ? new Step(Match: Learn(match)) : step), facts, Present);

    /// <summary>A level that is not among these is NA in new data, as 0 would pass for a place.</summary>
    private LevelMatch Places(LevelMatch match)
    {
        var (category, levels) = Learn(match.Source);
        levels = match.Coding == LevelCoding.Occurring ? [.. levels.Intersect(Occurring(category))]
            : category is Category.Column column && rows.Table[column.Name] is { TextCount: > 0, DeclaredLevels: { } declared }
                ? [.. declared.Union(levels)]
                : levels;
        var numbers = levels.Select(ColumnCodes.NumberOf).ToList();
        if (match.Coding == LevelCoding.Declared && !numbers.Contains(null) && numbers.Where((number, at) => number != at + 1).Any())
        {
            remarks.Add(new Remark(Code.NumbersAsCodes, "As in R, as.numeric() of a factor gives its levels' places, and not their labels",
                $"{Wording.QuoteAll(levels)} count from 1 in {label}", "For the labels' numbers, convert the column beforehand."));
        }

        return new LevelMatch(new Category.Recoded(new LevelMatch(category, levels), levels), levels);
    }

    private LevelMatch Learn(LevelMatch match)
    {
        if (match.Coding != LevelCoding.Listed)
        {
            return Places(match);
        }

        var category = Learn(match.Source).Category;
        var found = match.Levels.Count > 0 ? Occurring(category) : [];
        var absent = match.Levels.Except(found).ToList();

        // A range of numbers, as in k %in% 1:10, need not be full. But 42 is no match for the code 042.
        var numbers = absent.Count > 0 ? found.Select(ColumnCodes.NumberOf).ToHashSet() : [];
        if (absent.Count > 0 && (absent.Count == match.Levels.Count
            || absent.Exists(level => !ColumnCodes.IsPlainNumber(level) || numbers.Contains(ColumnCodes.NumberOf(level)))))
        {
            remarks.Add(new Remark(Code.AbsentLevel,
                "Compared with a level that no row has",
                $"{Wording.QuoteAll(absent)} in {label} (the rows have {Wording.QuoteAll(found)})"));
        }

        return new LevelMatch(category, match.Levels);
    }

    /// <summary>With the levels in R's order, including those that no row has.</summary>
    private (Category Category, IReadOnlyList<string> Levels) Learn(Category category)
    {
        switch (category)
        {
            case Category.Column { Name: var name }:
                facts.NeedLevels(category);
                var cells = new double[rows.Count];
                rows.ReadLevels(rows.Table[name], 0, cells);
                return (category, FactorLevels.Learn(Array.FindAll(cells, cell => !Cell.IsMissing(cell)), rows.Table[name]));
            case Category.Number number:
                var value = Learn(number.Value);
                return (new Category.Number(value), FactorLevels.Learn(Present(value, ColumnFacts.EveryValue), null));
            case Category.Choice choice:
                var learned = new Category.Choice(Learn(choice.Test), Learn(choice.Yes).Category, Learn(choice.No).Category);
                return (learned, Occurring(learned));
            case Category.Cut cut:
                return Learn(cut);
            case Category.Recoded recoded:
                return Learn(recoded);
            case Category.Releveled releveled:
                return Learn(releveled);
            case Category.Crossed crossed:
                return Learn(crossed);
            default:
                return (category, Occurring(category));
        }
    }

    private (Category, IReadOnlyList<string>) Learn(Category.Cut cut)
    {
        var (value, intervals) = (Learn(cut.Value), cut.Intervals);
        if (intervals.Breaks.Length == 0)
        {
            var (least, greatest) = Present(value) is { Length: > 0 } present ? ColumnStatistics.Range(present) : default;
            intervals = intervals.Spanning(least, greatest);
            if (!intervals.Breaks.All(double.IsFinite) || intervals.Breaks.Distinct().Count() <= intervals.Count)
            {
                throw new InputException(Code.BadFormula,
                    $"{label}: values from {Cell.Format(least)} to {Cell.Format(greatest)} cannot be cut into equal intervals. "
                    + "Give the breaks, as in breaks=c(-Inf, 0, Inf).");
            }
        }

        intervals = intervals.Labelled();
        return (new Category.Cut(value, intervals), [.. intervals.Labels.Distinct()]);
    }

    private (Category, IReadOnlyList<string>) Learn(Category.Recoded recoded)
    {
        var (source, found) = Learn(recoded.Match.Source);
        var levels = recoded.Match.Levels.Count > 0 ? recoded.Match.Levels : [.. found.Intersect(Occurring(source))];
        var labels = recoded.Labels.Count == levels.Count ? recoded.Labels
            : recoded.Labels is [var stem] ? [.. levels.Select((_, index) => $"{stem}{index + 1}")]
            : throw new InputException(Code.BadFormula,
                $"{label} has {Wording.Count(recoded.Labels.Count, "label")} for {Wording.Count(levels.Count, "level")}: "
                + $"{Wording.QuoteAll(levels)}.");
        return (new Category.Recoded(new LevelMatch(source, levels), labels), [.. labels.Distinct()]);
    }

    private (Category, IReadOnlyList<string>) Learn(Category.Releveled releveled)
    {
        var (source, levels) = Learn(releveled.Source);
        var reference = releveled.Reference ?? levels.ElementAtOrDefault(releveled.Place - 1);
        if (reference is null || !levels.Contains(reference))
        {
            throw new InputException(Code.BadFormula,
                $"{label}: 'ref' must be one of the levels, in quotes, or its place among them. They are {Wording.QuoteAll(levels)}.");
        }

        if (Cell.Format(releveled.Place) is var place && releveled.Reference is null && reference != place && levels.Contains(place))
        {
            remarks.Add(new Remark(Code.ReferenceByPlace,
                "As in R, a number in 'ref' is a place among the levels", $"{label} starts at level {Wording.Quote(reference)}",
                "To name a level, put it in quotes."));
        }

        return (releveled with { Source = source }, [reference, .. levels.Where(level => level != reference)]);
    }

    private (Category, IReadOnlyList<string>) Learn(Category.Crossed crossed)
    {
        var factors = crossed.Factors.Select(Learn).ToList();
        if (factors.Aggregate(1.0, (count, factor) => count * factor.Levels.Count) is > FormulaLimits.DesignColumns and var combinations)
        {
            throw new InputException(Code.TooLarge,
                $"{label} has {combinations:N0} levels, and the limit is {FormulaLimits.DesignColumns:N0}.");
        }

        var levels = factors.Select(factor => factor.Levels).Aggregate((left, right) => crossed.IsLexical
            ? [.. left.SelectMany(_ => right, (first, second) => first + crossed.Separator + second)]
            : [.. right.SelectMany(_ => left, (second, first) => first + crossed.Separator + second)]);
        return levels.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } twice
            ? throw new InputException(Code.BadFormula,
                $"{label}: two combinations are both named {Wording.Quote(twice)}. Give another sep, such as sep='|'.")
            : (crossed with { Factors = [.. factors.Select(factor => factor.Category)] }, levels);
    }

    private List<string> Occurring(Category category)
    {
        facts.NeedLevels(category);
        return FactorLevels.Alphabetical(category.ReadAll(rows).OfType<string>());
    }

    private double[] Present(Expression input) => Present(input, distinct: 2);

    private double[] Present(Expression input, int distinct)
    {
        facts.NeedValues(input, distinct);
        var values = new double[rows.Count];
        input.Evaluate(rows, 0, values);
        return Array.FindAll(values, value => !double.IsNaN(value));
    }
}
