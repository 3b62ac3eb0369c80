using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Compiles what gives a number or a logical value, with <paramref name="matched"/> in the place of '.' or cols().</summary>
internal sealed class ExpressionCompiler(FormulaText formula, ColumnScope scope, string? matched)
{
    private readonly List<Step> _steps = [];

    private CategoryCompiler Categories => new(formula, scope, matched);

    public static Expression Compile(FormulaText formula, ColumnScope scope, string? matched, Syntax piece)
    {
        var compiler = new ExpressionCompiler(formula, scope, matched);
        compiler.Emit(piece, isInsideI: false);
        return new Expression(compiler._steps);
    }

    /// <summary>Whether R would give TRUE and FALSE, and so treat the piece as a factor.</summary>
    public static bool IsLogical(Syntax piece, ColumnScope scope) => piece.Unwrapped() switch
    {
        Syntax.Not or Syntax.Call { Function: "is.na" } => true,
        Syntax.Chain chain => chain.Rest[^1].Operator.IsLogical,
        Syntax.Name name => Literals.IsLogical(name.Text) && !scope.Contains(name.Text),
        Syntax.Call { Function: "ifelse", Arguments: [_, var yes, var no] } => IsLogical(yes.Value, scope) && IsLogical(no.Value, scope),
        _ => false,
    };

    private void Apply(Operation operation) => _steps.Add(new Step(Operation: operation));

    private void Apply(Operation operation, double number) => _steps.AddRange([new Step(Number: number), new Step(Operation: operation)]);

    private void Emit(Syntax piece, bool isInsideI)
    {
        switch (piece)
        {
            case Syntax.Dot or Syntax.Call { Function: "cols" }:
                _steps.Add(new Step(matched));
                break;
            case Syntax.Name name:
                _steps.Add(scope.Constant(name) is { } constant ? new Step(Number: constant) : new Step(scope.Require(name)));
                break;
            case Syntax.Number { Value: double.PositiveInfinity }:
                throw formula.Fault(piece, "This number is too large.");
            case Syntax.Number number:
                _steps.Add(new Step(Number: number.Value));
                break;
            case Syntax.Bracket bracket:
                Emit(bracket.Inner, isInsideI);
                break;
            case Syntax.Signed signed:
                Emit(signed.Operand, isInsideI);
                _steps.AddRange(signed.IsNegative ? [new Step(Operation: Operation.Negate)] : []);
                break;
            case Syntax.Not not:
                Emit(not.Operand, isInsideI);
                Apply(Operation.Not);
                break;
            case Syntax.Chain { Rest: [.., ({ Text: "%in%" }, var set)] } chain:
                EmitMembership(chain.Rest.Count == 1 ? chain.First : chain with { Rest = [.. chain.Rest.SkipLast(1)] }, set);
                break;
            case Syntax.Chain { Rest: [({ IsComparison: true } symbol, var right)] } chain
                when Categories.IsCategory(chain.First) || Categories.IsCategory(right) || right is Syntax.Call { Function: "c" }:
                EmitTextComparison(chain.First, symbol, right);
                break;
            case Syntax.Chain chain:
                EmitChain(chain, isInsideI);
                break;
            case Syntax.Call call:
                EmitCall(call, isInsideI);
                break;
            default:
                throw formula.Fault(piece, "Text in quotes is not a column. Put a name with spaces or signs in backticks: `my name`.");
        }
    }

    private void EmitChain(Syntax.Chain chain, bool isInsideI)
    {
        Emit(chain.First, isInsideI);
        foreach (var (symbol, operand) in chain.Rest)
        {
            if (!isInsideI && ColumnScope.IsWildcard(chain.First) && symbol.Is("-") && operand is Syntax.Name name)
            {
                var column = FormulaLexer.Spell(name.Text);
                throw formula.Fault(
                    symbol.Start,
                    $"Inside a function, '-' subtracts. To leave the column out, put '- {column}' after the function; "
                    + $"to subtract it, write I({formula.Of(chain.First)} - {column}).");
            }

            if (symbol.Text is "==" or "!=" && operand is Syntax.Name word && scope.Constant(word) is null)
            {
                scope.Require(word, $" If it is a level, put it in quotes that the shell leaves alone: '{word.Text}'.");
            }

            Emit(operand, isInsideI);
            Apply(Operations.Find(symbol.Text) ?? throw formula.Fault(symbol.Start, symbol.Text switch
            {
                "&&" or "||" => $"'{symbol.Text}' is not supported, as it takes single values. For each row, write '{symbol.Text[0]}'.",
                ":" => "':' has no meaning inside a function or in the response. Write a * b for numbers, or interaction(a, b).",
                _ => $"'{symbol.Text}' is not supported here. Compute it as a column of the file.",
            }));
        }
    }

    private void EmitMembership(Syntax element, Syntax set)
    {
        var levels = new Literals(formula, "Inside a function, %in% needs a list of values, such as c(1, 2) or c(\"a\", \"b\").")
            .Values(set).ConvertAll(value => value.Level);
        _steps.Add(new Step(Match: new LevelMatch(Categories.Compile(element), [.. levels.OfType<string>()])));

        // Unlike a comparison, %in% never gives NA: a missing value is in the list if NA is.
        Apply(levels.Contains(null) ? Operation.LeastPresent : Operation.GreatestPresent, levels.Contains(null) ? 1 : 0);
        Apply(Operation.Greater, 0);
    }

    private void EmitTextComparison(Syntax left, Token symbol, Syntax right)
    {
        if (symbol.Text is not ("==" or "!="))
        {
            throw formula.Fault(
                symbol.Start,
                $"'{symbol.Text}' is not supported for text, whose order depends on the locale. List the levels, as in "
                + "g %in% c(\"a\", \"b\"). Write a number without quotes, and a column's name in backticks.");
        }

        var (subject, level) = left.Unwrapped() is Syntax.Quoted or Syntax.Number ? (right, left) : (left, right);
        const string Complaint = "Compare with one value, as in g == \"a\". For several, write g %in% c(\"a\", \"b\").";
        _steps.Add(new Literals(formula, Complaint).Values(level) is [{ Level: { } only }]
            ? new Step(Match: new LevelMatch(Categories.Compile(subject), [only]))
            : throw formula.Fault(level, Complaint));
        Apply(symbol.Is("==") ? Operation.Greater : Operation.Equal, 0);
    }

    private void EmitCall(Syntax.Call call, bool isInsideI)
    {
        switch (call.Function)
        {
            case "I":
                Emit(CallArguments.Sole(formula, call), isInsideI: true);
                break;
            case "scale":
                EmitScale(call, isInsideI);
                break;
            case "log" when call.Arguments.Count > 1:
                var arguments = new CallArguments(formula, call, "x", "base");
                Emit(arguments.Require("x"), isInsideI);
                Apply(Operation.Log);
                Emit(arguments.Require("base"), isInsideI);
                Apply(Operation.Log);
                Apply(Operation.Divide);
                break;
            case "ifelse" when !Categories.IsCategory(call):
                Array.ForEach(CategoryCompiler.Branches(formula, call), branch => Emit(branch, isInsideI));
                Apply(Operation.IfElse);
                break;
            case "ifelse":
                throw formula.Fault(call, "This ifelse() gives text, where a number is needed.");
            case "pmin" or "pmax":
                EmitExtreme(call, isInsideI);
                break;
            case "is.na":
                _steps.Add(new Step(Match: new LevelMatch(Categories.Compile(CallArguments.Sole(formula, call)), [])));
                Apply(Operation.IsMissing);
                break;
            case "as.numeric" or "as.double" or "as.integer" when CodingOf(CallArguments.Sole(formula, call)) is { } coding:
                _steps.Add(new Step(Match: new LevelMatch(Categories.Compile(CallArguments.Sole(formula, call)), []) { Coding = coding }));
                Apply(Operation.Add, 0);
                break;
            case "as.numeric" or "as.double":
                // The sum tells it from its argument, which may count as a factor.
                Emit(CallArguments.Sole(formula, call), isInsideI);
                Apply(Operation.Add, 0);
                break;
            case "as.integer":
                Emit(CallArguments.Sole(formula, call), isInsideI);
                Apply(Operation.Truncate);
                break;
            case "cut" when !Categories.IsCategory(call):
                var cut = Categories.Cut(call);
                _steps.Add(new Step(Match: new LevelMatch(cut, cut.Intervals.Labels)));
                break;
            case "round" when call.Arguments.Count > 1:
                throw formula.Fault(call, "round() with digits is not supported. For one decimal, write I(round(10 * x) / 10).");
            default:
                var function = Operations.Function(call.Function) ?? throw Unsupported.Function(formula, call);
                Emit(CallArguments.Sole(formula, call), isInsideI);
                Apply(function);
                break;
        }
    }

    /// <summary>Null unless the piece is a factor, of which R gives the levels' places. Text has none.</summary>
    private LevelCoding? CodingOf(Syntax piece) => piece.Unwrapped() switch
    {
        Syntax.Name name => scope.FactorColumns.Contains(name.Text) ? LevelCoding.Declared : null,
        Syntax.Dot or Syntax.Call { Function: "cols" } => scope.FactorColumns.Contains(matched!) ? LevelCoding.Declared : null,
        Syntax.Call { Function: "factor", Arguments: [_] } or Syntax.Call { Function: "droplevels" } => LevelCoding.Occurring,
        Syntax.Call { Function: "factor" or "as.factor" or "cut" } call when Categories.IsCategory(call) => LevelCoding.Declared,
        _ => null,
    };

    private void EmitScale(Syntax.Call call, bool isInsideI)
    {
        var arguments = new CallArguments(formula, call, "x", "center", "scale");
        Emit(arguments.Require("x"), isInsideI);
        Apply(arguments.Flag("center", fallback: true)
            ? arguments.Flag("scale", fallback: true) ? Operation.Standardize : Operation.Center
            : throw formula.Fault(call, "scale() always centres. To divide only, write I(x / 10)."));
    }

    private void EmitExtreme(Syntax.Call call, bool isInsideI)
    {
        var (values, options) = CallArguments.Variadic(formula, call, "na.rm");
        var operation = (call.Function, options.Flag("na.rm")) switch
        {
            ("pmin", false) => Operation.Least,
            ("pmin", true) => Operation.LeastPresent,
            (_, false) => Operation.Greatest,
            (_, true) => Operation.GreatestPresent,
        };
        Emit(values[0], isInsideI);
        foreach (var value in values.Skip(1))
        {
            Emit(value, isInsideI);
            Apply(operation);
        }
    }
}
