using System.Text;
using VgpencrCluster.Core.Formulas.Parsing;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Expansion;

/// <summary>Gives meaning to the functions of a formula, with <paramref name="swept"/> in the place of '.' or cols().</summary>
internal sealed class PredictorCompiler(FormulaText formula, ColumnScope scope, string? swept)
{
    private const int DefaultVaryingDf = 8;
    private static readonly string[] TermFunctions = ["factor", "as.factor", "ns", "bs", "poly", "vc", "group", "keep"];

    public static CallArguments VaryingArguments(FormulaText formula, Syntax.Call call) => new(formula, call, "x", "t", "df");

    public string NameOf(Syntax piece)
    {
        var name = new StringBuilder();
        var from = piece.Start;
        foreach (var wildcard in piece.Walk().Where(ColumnScope.IsWildcard))
        {
            name.Append(formula.Text[from..wildcard.Start]).Append(FormulaLexer.Spell(swept!));
            from = wildcard.End;
        }

        return name.Append(formula.Text[from..piece.End]).ToString();
    }

    public FeatureRequest[] Compile(Syntax piece) => piece switch
    {
        Syntax.Call { Function: "factor" or "as.factor" } call => [Request(Sole(call), BasisKind.Factor)],
        Syntax.Call { Function: "ns" or "bs" } call => [Spline(call)],
        Syntax.Call { Function: "poly" } call => [Polynomial(call)],
        Syntax.Call { Function: "vc" } call => Varying(call),
        Syntax.Name or Syntax.Dot or Syntax.Call { Function: "cols" } =>
            [Request(piece, BasisKind.Column) with { IsBare = true }],
        _ => [Request(piece, BasisKind.Number)],
    };

    public FeatureRequest Request(Syntax input, BasisKind kind)
    {
        var steps = new List<Step>();
        Emit(input, steps, isInsideI: false);
        var expression = new Expression(steps);
        return expression.Columns.Any()
            ? new FeatureRequest(expression.BareColumn ?? NameOf(input), expression, kind)
            : throw formula.Fault(input, $"'{formula.Of(input)}' uses no column.");
    }

    private Syntax Sole(Syntax.Call call) => new CallArguments(formula, call, "x").Require("x");

    private FeatureRequest Spline(Syntax.Call call)
    {
        var isNatural = call.Function == "ns";
        var arguments = isNatural
            ? new CallArguments(formula, call, "x", "df", "knots", "intercept", "Boundary.knots")
            : new CallArguments(formula, call, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
        var degree = arguments.Count("degree", 1, FormulaLimits.Degree) ?? 3;
        var hasIntercept = arguments.Flag("intercept");
        var leastDf = (isNatural ? 1 : degree) + (hasIntercept ? 1 : 0);
        var df = arguments.Count("df", leastDf, FormulaLimits.SplineColumns) ?? leastDf;
        var knots = arguments.Numbers("knots");
        var boundary = arguments.Numbers("Boundary.knots");
        if (boundary is not null && (boundary.Length != 2 || boundary[0] == boundary[1]))
        {
            throw formula.Fault(
                arguments.Require("Boundary.knots"), "'Boundary.knots' must be two different numbers, such as c(0, 100).");
        }

        if (knots is not null
            && (knots.Length > FormulaLimits.SplineColumns || knots.CountBy(knot => knot).Any(tie => tie.Value > degree)))
        {
            throw formula.Fault(
                arguments.Require("knots"),
                $"A spline takes up to {FormulaLimits.SplineColumns} knots, each at most {degree} times.");
        }

        return Request(arguments.Require("x"), isNatural ? BasisKind.NaturalSpline : BasisKind.BSpline) with
        {
            Degree = degree,
            KnotCount = knots?.Length ?? (df - leastDf),
            Knots = knots,
            Boundary = boundary,
            HasIntercept = hasIntercept,
        };
    }

    private FeatureRequest Polynomial(Syntax.Call call)
    {
        var arguments = new CallArguments(formula, call, "x", "degree", "raw");
        var request = Request(arguments.Require("x"), arguments.Flag("raw") ? BasisKind.RawPolynomial : BasisKind.Polynomial);
        return request with { Degree = arguments.Count("degree", 1, FormulaLimits.Degree) ?? 1 };
    }

    private FeatureRequest[] Varying(Syntax.Call call)
    {
        const int CubicWithoutKnots = 4;
        var arguments = VaryingArguments(formula, call);
        var df = arguments.Count("df", CubicWithoutKnots, FormulaLimits.SplineColumns) ?? DefaultVaryingDf;
        var basis = Request(arguments.Require("t"), BasisKind.Varying);
        return [.. Compile(arguments.Require("x")), basis with { KnotCount = df - CubicWithoutKnots, HasIntercept = true }];
    }

    private void Emit(Syntax piece, List<Step> steps, bool isInsideI)
    {
        switch (piece)
        {
            case Syntax.Dot or Syntax.Call { Function: "cols" }:
                steps.Add(new Step(swept));
                break;
            case Syntax.Name { Text: "pi" } when !scope.Contains("pi"):
                steps.Add(new Step(Number: Math.PI));
                break;
            case Syntax.Name name:
                steps.Add(new Step(scope.Require(name)));
                break;
            case Syntax.Number { Value: double.PositiveInfinity }:
                throw formula.Fault(piece, "This number is too large.");
            case Syntax.Number number:
                steps.Add(new Step(Number: number.Value));
                break;
            case Syntax.Bracket bracket:
                Emit(bracket.Inner, steps, isInsideI);
                break;
            case Syntax.Signed signed:
                Emit(signed.Operand, steps, isInsideI);
                steps.AddRange(signed.IsNegative ? [new Step(Operation: Operation.Negate)] : []);
                break;
            case Syntax.Chain chain:
                EmitChain(chain, steps, isInsideI);
                break;
            case Syntax.Call call:
                EmitCall(call, steps, isInsideI);
                break;
            default:
                throw formula.Fault(
                    piece, "Text in quotes is not a column. Put a name with spaces or signs in backticks: `my name`.");
        }
    }

    private void EmitChain(Syntax.Chain chain, List<Step> steps, bool isInsideI)
    {
        Emit(chain.First, steps, isInsideI);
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

            Emit(operand, steps, isInsideI);
            steps.Add(new Step(Operation: Operations.Find(symbol.Text)
                ?? throw formula.Fault(symbol.Start, $"'{symbol.Text}' has no meaning inside a function or in the response.")));
        }
    }

    private void EmitCall(Syntax.Call call, List<Step> steps, bool isInsideI)
    {
        if (call.Function == "I")
        {
            Emit(Sole(call), steps, isInsideI: true);
        }
        else if (call.Function == "scale")
        {
            var arguments = new CallArguments(formula, call, "x", "center", "scale");
            Emit(arguments.Require("x"), steps, isInsideI);
            steps.Add(arguments.Flag("center", fallback: true)
                ? new Step(Operation: arguments.Flag("scale", fallback: true) ? Operation.Standardize : Operation.Center)
                : throw formula.Fault(call, "scale() always centres. To divide only, write I(x / 10)."));
        }
        else if (call is { Function: "log", Arguments.Count: > 1 })
        {
            var arguments = new CallArguments(formula, call, "x", "base");
            Emit(arguments.Require("x"), steps, isInsideI);
            steps.Add(new Step(Operation: Operation.Log));
            Emit(arguments.Require("base"), steps, isInsideI);
            steps.AddRange([new Step(Operation: Operation.Log), new Step(Operation: Operation.Divide)]);
        }
        else
        {
            var function = Operations.Functions.Contains(call.Function) ? Operations.Find(call.Function) : throw Unknown(call);
            Emit(Sole(call), steps, isInsideI);
            steps.Add(new Step(Operation: function));
        }
    }

    private InputException Unknown(Syntax.Call call)
    {
        string[] known = [.. TermFunctions, "cols", "I", "scale", .. Operations.Functions];
        return formula.Fault(call, TermFunctions.Contains(call.Function)
            ? $"{call.Function}() makes whole terms, so it cannot stand inside this function or in the response."
            : $"Formulas have no function {Wording.Quote(call.Function)}. They have {string.Join(", ", known)}.");
    }
}
