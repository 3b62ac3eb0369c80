using VgpencrCluster.Tabular.Formulas.Parsing;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Compiles what gives text or a factor, with <paramref name="matched"/> in the place of '.' or cols().</summary>
internal sealed class CategoryCompiler(FormulaText formula, ColumnScope scope, string? matched)
{
    /// <summary>The test of an ifelse(), and its two results.</summary>
    public static Syntax[] Branches(FormulaText formula, Syntax.Call call)
    {
        var arguments = new CallArguments(formula, call, "test", "yes", "no");
        return [arguments.Require("test"), arguments.Require("yes"), arguments.Require("no")];
    }

    /// <summary>Whether the piece gives text or a factor. A column alone does not count.</summary>
    public bool IsCategory(Syntax piece) => piece.Unwrapped() switch
    {
        Syntax.Quoted => true,
        Syntax.Call { Function: "factor" or "as.factor" or "relevel" or "interaction" or "as.character" or "droplevels" } => true,
        Syntax.Call { Function: "cut" } call => CutArguments(call).Find("labels") is not Syntax.Name { Text: "FALSE" or "F" },
        Syntax.Call { Function: "ifelse" } call => Branches(formula, call).Skip(1).Any(branch =>
            IsCategory(branch) || (branch.Unwrapped() is Syntax.Name name && scope.TextColumns.Contains(name.Text))),
        _ => false,
    };

    public Category Compile(Syntax piece) => piece.Unwrapped() switch
    {
        Syntax.Dot or Syntax.Call { Function: "cols" } => new Category.Column(matched!),
        Syntax.Name name when scope.Constant(name) is null => new Category.Column(scope.Require(name)),
        Syntax.Name name when scope.Constant(name) is double.NaN => new Category.Constant(null),
        Syntax.Quoted quoted => new Category.Constant(quoted.Text),
        Syntax.Call { Function: "factor" } call => Factor(call),
        Syntax.Call { Function: "as.factor" or "droplevels" } call => Compile(CallArguments.Sole(formula, call)),
        Syntax.Call { Function: "as.character" } call => Text(call),
        Syntax.Call { Function: "relevel" } call => Relevel(call),
        Syntax.Call { Function: "interaction" } call => Interaction(call),
        Syntax.Call { Function: "cut" } call => Cut(call),
        Syntax.Call { Function: "ifelse" } call when IsCategory(call) => Choice(call),
        _ when ExpressionCompiler.IsLogical(piece, scope) => Category.Choice.OfLogical(Number(piece)),
        _ => new Category.Number(Number(piece)),
    };

    public Category.Cut Cut(Syntax.Call call)
    {
        const string Complaint = "'breaks' must be a count from 2, or different numbers such as c(-Inf, 0, 10, Inf). "
            + "Write out those that come from quantile(), min() or max().";
        var arguments = CutArguments(call);
        RefuseOrdered(arguments, "ordered_result");
        double[] breaks = [.. new Literals(formula, Complaint).Numbers(arguments.Require("breaks")).Order()];
        var count = breaks switch
        {
            [>= 2 and <= FormulaLimits.SplineColumns and var number] when double.IsInteger(number) => (int)number,
            { Length: > 1 } when breaks.Distinct().Count() == breaks.Length => breaks.Length - 1,
            _ => throw formula.Fault(arguments.Require("breaks"), Complaint),
        };
        var labels = IsCategory(call) ? Texts(arguments, "labels") : [.. Enumerable.Range(1, count).Select(code => Cell.Format(code))];
        if (labels.Count > 0 && labels.Count != count)
        {
            throw formula.Fault(
                arguments.Require("labels"), $"The breaks make {Wording.Count(count, "interval")}, so give as many labels.");
        }

        var intervals = new Intervals(
            breaks.Length > 1 ? breaks : [], labels, arguments.Flag("right", fallback: true), arguments.Flag("include.lowest"));
        return new Category.Cut(
            Number(arguments.Require("x")),
            intervals with { Count = count, Digits = arguments.Count("dig.lab", 1, Intervals.MostDigits) ?? intervals.Digits });
    }

    private Expression Number(Syntax piece) => ExpressionCompiler.Compile(formula, scope, matched, piece);

    private CallArguments CutArguments(Syntax.Call call) =>
        new(formula, call, "x", "breaks", "labels", "include.lowest", "right", "dig.lab", "ordered_result");

    private Category Factor(Syntax.Call call)
    {
        var arguments = new CallArguments(formula, call, "x", "levels", "labels", "exclude", "ordered");
        RefuseOrdered(arguments, "ordered");
        if (arguments.Find("exclude") is { } exclude)
        {
            throw formula.Fault(
                exclude,
                "factor(exclude=) is not supported. List the levels to use with levels=c(…). "
                + "For a level of missing values, write ifelse(is.na(g), \"missing\", g).");
        }

        var (source, levels, labels) = (Compile(arguments.Require("x")), Texts(arguments, "levels"), Texts(arguments, "labels"));
        return levels.Distinct().Count() < levels.Count ? throw formula.Fault(arguments.Require("levels"), "A level is listed twice.")
            : levels.Count + labels.Count == 0 ? source
            : new Category.Recoded(new LevelMatch(source, levels), labels.Count > 0 ? labels : levels);
    }

    /// <summary>Text sorts alphabetically, as the result of an ifelse() does, whatever order its source had.</summary>
    private Category.Choice Text(Syntax.Call call) =>
        new(new Expression([new Step(Number: 1)]), Compile(CallArguments.Sole(formula, call)), new Category.Constant(""));

    private Category.Releveled Relevel(Syntax.Call call)
    {
        const string Complaint = "'ref' must be one level in quotes, such as ref='control', or a level's place from 1.";
        var arguments = new CallArguments(formula, call, "x", "ref");
        var source = Compile(arguments.Require("x"));
        return new Literals(formula, Complaint).Values(arguments.Require("ref")) switch
        {
            [{ Text: { } level }] => new(source, level, 0),
            [{ Number: >= 1 and <= int.MaxValue and var place }] when double.IsInteger(place) => new(source, null, (int)place),
            _ => throw formula.Fault(arguments.Require("ref"), Complaint),
        };
    }

    private Category.Crossed Interaction(Syntax.Call call)
    {
        var (factors, options) = CallArguments.Variadic(formula, call, "drop", "sep", "lex.order");

        // Combinations without rows never get a column, so 'drop' only has to be well formed.
        options.Flag("drop");
        var separator = options.Find("sep") switch
        {
            null => ".",
            Syntax.Quoted quoted => quoted.Text,
            var other => throw formula.Fault(other, "'sep' must be text in quotes."),
        };
        return new Category.Crossed([.. factors.Select(Compile)], separator, options.Flag("lex.order"));
    }

    private Category.Choice Choice(Syntax.Call call)
    {
        var branches = Branches(formula, call);
        var factor = branches.Skip(1).FirstOrDefault(
            branch => IsCategory(branch) && branch.Unwrapped() is Syntax.Call { Function: not ("ifelse" or "as.character") });
        return factor is null
            ? new Category.Choice(Number(branches[0]), Compile(branches[1]), Compile(branches[2]))
            : throw formula.Fault(factor, $"In R, ifelse() turns a factor into its codes. Write as.character({formula.Of(factor)}).");
    }

    private List<string> Texts(CallArguments arguments, string parameter)
    {
        var complaint = $"'{parameter}' must list texts in quotes or numbers, such as c('low', 'high').";
        return arguments.Find(parameter) is not { } list ? []
            : new Literals(formula, complaint).Values(list) is { Count: > 0 } values
                ? values.ConvertAll(value => value.Level ?? throw formula.Fault(list, complaint))
            : throw formula.Fault(list, complaint);
    }

    private void RefuseOrdered(CallArguments arguments, string parameter)
    {
        if (arguments.Flag(parameter))
        {
            throw formula.Fault(
                arguments.Require(parameter),
                $"Ordered factors are not supported. Leave '{parameter}' out: dummies span the same space as polynomial contrasts.");
        }
    }
}
