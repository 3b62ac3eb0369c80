using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Turns the right side of a formula into its terms. It needs the columns' names, but no rows.</summary>
internal sealed class TermExpander(FormulaText formula, ColumnScope scope, Action<Diagnostic> warn)
{
    private readonly Dictionary<string, Predictor> _predictors = [];

    public TermList Expand(Syntax piece) => piece switch
    {
        Syntax.Chain { Rest: [({ Text: "|" or "||" }, _), ..] } chain => throw Unsupported.RandomEffect(formula, chain),
        Syntax.Bracket bracket when IsCondition(bracket.Inner) => Variables(piece),
        Syntax.Bracket bracket => Expand(bracket.Inner),
        Syntax.Number { Value: 1 } => new TermList([]),
        Syntax.Number { Value: 0 } or Syntax.Signed { IsNegative: true, Operand: Syntax.Number } => throw NoIntercept(piece),
        Syntax.Number =>
            throw formula.Fault(piece, "A number is not a term. Put arithmetic in I(), and a name like this in backticks."),
        Syntax.Signed { IsNegative: false } signed => Expand(signed.Operand),
        Syntax.Signed =>
            throw formula.Fault(piece, "'-' drops terms from those before it, so put it after them, as in \"y ~ . - id\"."),
        Syntax.Not => throw formula.Fault(piece, "'!' has no meaning between terms. Put it in I(), as in I(!a)."),
        Syntax.Chain chain =>
            chain.Rest.Aggregate(Expand(chain.First), (left, link) => Combine(left, link.Operator, link.Operand)),
        Syntax.Call { Function: "keep" } call => new TermList(Members(call).Select(term => term with { IsKept = true })),
        Syntax.Call { Function: "group" } call => Group(call),
        _ when OffsetTerms.IsOffset(piece) || SpecialTerms.IsSpecial(piece) => new TermList([]),
        _ => Variables(piece),
    };

    /// <summary>Such as (x > 3), which is one variable. Between plain terms, '|' and %in% mean something else.</summary>
    private bool IsCondition(Syntax piece) => piece is Syntax.Not || (piece is Syntax.Chain { Rest: [var (symbol, _), ..] } chain
        && (symbol.IsComparison || symbol.Is("&") || (symbol.Is("|") && ExpressionCompiler.IsLogical(chain.First, scope))));

    private TermList Combine(TermList left, Token symbol, Syntax right)
    {
        switch (symbol.Text)
        {
            case "+":
                left.Add(Expand(right).Terms);
                return left;
            case "-":
                return Remove(left, right);
            case ":":
                return left.Interact(Operand(left, symbol, right));
            case "*":
                return left.Cross(Operand(left, symbol, right));
            case "/":
                return left.Nest(Operand(left, symbol, right));
            case "%in%"
                when right is Syntax.Call { Function: "c" } or Syntax.Quoted or Syntax.Number or Syntax.Chain { First: Syntax.Number }:
                throw formula.Fault(
                    symbol.Start,
                    $"Between terms, %in% nests one in another. To test for membership, write I(x %in% {formula.Of(right)}).");
            case "%in%":
                return left.Within(Operand(left, symbol, right));
            case "^" when right is Syntax.Number { Value: >= 1 and var order } && double.IsInteger(order):
                if (left.Terms is [var only] && order > 1)
                {
                    warn(new(Code.IdleOperator, $"In a formula, ^ crosses terms, so {only.Name}^{order} is just {only.Name}. For a power, "
                        + "use I() or poly()."));
                }

                return left.Power((int)Math.Min(order, int.MaxValue));
            case "^":
                throw formula.Fault(right, "Between terms, ^ needs a whole number, as in (a + b + c)^2. Put arithmetic in I().");
            default:
                throw formula.Fault(symbol.Start,
                    $"'{symbol.Text}' has no meaning between terms. Put arithmetic in I(), as in I(a {symbol.Text} b).");
        }
    }

    private TermList Operand(TermList left, Token symbol, Syntax right) =>
        Expand(right) is { Terms.Count: > 0 } terms && left.Terms.Count > 0
            ? terms
            : throw formula.Fault(symbol.Start, $"'{symbol.Text}' needs a term on each side.");

    private TermList Remove(TermList left, Syntax right)
    {
        var removed = Expand(right);
        if (removed.Terms.Count == 0 && right.Walk().Any(piece => piece is Syntax.Number))
        {
            throw NoIntercept(right);
        }

        var rest = left.Without(removed);
        if (rest.Terms.Count == left.Terms.Count && !removed.Terms.Any(left.Contains)
            && (right is not Syntax.Name name || left.Terms.Any(term => term.Columns.Contains(name.Text))))
        {
            warn(new(Code.IdleOperator, $"'- {formula.Of(right)}' drops nothing: no such term stands before it in the formula."));
        }

        if (left.Terms.FirstOrDefault(term => term is { IsKept: true, IsSingledOut: true } && !rest.Contains(term)) is { } kept)
        {
            warn(new(Code.KeptTermDropped, $"'- {formula.Of(right)}' drops {kept.Name}, though it stands inside keep()."));
        }

        return rest;
    }

    private InputException NoIntercept(Syntax piece) =>
        formula.Fault(piece, "The model always has an intercept, so a formula cannot have '- 1' or '0 +'.");

    private TermList Group(Syntax.Call call)
    {
        var name = call.Arguments.Where(argument => argument.Name?.Text == "name").ToList() switch
        {
            [] => formula.Of(call),
            [(_, Syntax.Quoted { Text.Length: > 0 } quoted)] => quoted.Text,
            var others => throw formula.Fault(others[^1].Value, "A group takes one name, in quotes: name=\"pathway\"."),
        };
        var members = Members(call with { Arguments = [.. call.Arguments.Where(argument => argument.Name?.Text != "name")] });
        return new TermList(members.Select(term => term with { Group = name, IsGroupInherited = false }));
    }

    private IEnumerable<Term> Members(Syntax.Call call) => call.Arguments.Count == 0
        ? throw formula.Fault(call, $"{call.Function}() needs at least one term.")
        : call.Arguments.SelectMany(argument => argument.Name is { } name
            ? throw formula.Fault(name, $"{call.Function}() has no argument '{name.Text}'.")
            : Expand(argument.Value).Terms.Select(term => term with { IsSingledOut = term.WildcardColumns.Count == 0 }));

    private TermList Variables(Syntax piece)
    {
        var wildcards = piece.Walk().Where(ColumnScope.IsWildcard).ToList();
        if (wildcards.Find(other => formula.Of(other) != formula.Of(wildcards[0]) || IsInside(other, wildcards[0])) is { } second)
        {
            throw formula.Fault(second, "One term can run over only one set of columns.");
        }

        return new TermList(wildcards.Count == 0
            ? [new Term([Intern(piece, null)])]
            : scope.Expand(wildcards[0])
                .Select(column => new Term([Intern(piece, column)]) { WildcardColumns = [column], HasWildcard = true }));
    }

    private static bool IsInside(Syntax inner, Syntax outer) => inner.Start > outer.Start && inner.Start < outer.End;

    private Predictor Intern(Syntax piece, string? matched)
    {
        var compiler = new PredictorCompiler(formula, scope, matched);
        var features = compiler.Compile(piece);
        var key = string.Join('\n', features.Select(feature => feature.Key));
        if (!_predictors.TryGetValue(key, out var predictor))
        {
            _predictors[key] = predictor = new Predictor(_predictors.Count, compiler.NameOf(piece), features, matched);
        }

        return predictor;
    }
}
