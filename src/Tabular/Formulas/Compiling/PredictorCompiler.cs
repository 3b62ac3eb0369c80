using System.Text;
using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>Gives meaning to the functions of a formula, with <paramref name="matched"/> in the place of '.' or cols().</summary>
internal sealed class PredictorCompiler(FormulaText formula, ColumnScope scope, string? matched)
{
    private const int DefaultVaryingDf = 8;

    private readonly CategoryCompiler _categories = new(formula, scope, matched);

    public static CallArguments VaryingArguments(FormulaText formula, Syntax.Call call) => new(formula, call, "x", "t", "df");

    public string NameOf(Syntax piece)
    {
        var name = new StringBuilder();
        var from = piece.Start;
        foreach (var wildcard in piece.Walk().Where(ColumnScope.IsWildcard))
        {
            name.Append(formula.Text[from..wildcard.Start]).Append(FormulaLexer.Spell(matched!));
            from = wildcard.End;
        }

        return name.Append(formula.Text[from..piece.End]).ToString();
    }

    public FeatureRequest[] Compile(Syntax piece) => piece switch
    {
        Syntax.Call { Function: "factor" or "as.factor", Arguments: [(null or { Text: "x" }, var x)] } when !_categories.IsCategory(x) =>
            [Request(x, BasisKind.Factor)],
        _ when _categories.IsCategory(piece) =>
            [Request(piece, new Expression([new Step(Match: new LevelMatch(_categories.Compile(piece), []))]), BasisKind.Factor)],
        Syntax.Call { Function: "ns" or "bs" } call => [Spline(call)],
        Syntax.Call { Function: "poly" } call => [Polynomial(call)],
        Syntax.Call { Function: "vc" } call => Varying(call),
        Syntax.Name or Syntax.Dot or Syntax.Call { Function: "cols" } =>
            [Request(piece, BasisKind.Column) with { IsBare = true }],
        _ => [Request(piece, BasisKind.Number) with { IsLogical = ExpressionCompiler.IsLogical(piece, scope) }],
    };

    public FeatureRequest Request(Syntax input, BasisKind kind) =>
        Request(input, ExpressionCompiler.Compile(formula, scope, matched, input), kind);

    private FeatureRequest Request(Syntax input, Expression expression, BasisKind kind) => expression.Columns.Any()
        ? new FeatureRequest(expression.BareColumn ?? NameOf(input), expression, kind)
        : throw formula.Fault(
            input,
            $"'{formula.Of(input)}' uses no column."
            + (input.Walk().Any(piece => piece is Syntax.Quoted) ? " Put a column's name in backticks, not in quotes: `my name`." : ""));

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
        bool IsColumn(Syntax piece) =>
            ColumnScope.IsWildcard(piece) || (piece is Syntax.Name name && scope.Contains(name.Text) && !Literals.IsLogical(name.Text));

        var variables = call.Arguments.Where(argument => argument.Name is null or { Text: "x" } && argument.Value.Walk().Any(IsColumn))
            .Select(argument => formula.Of(argument.Value)).ToList();
        if (variables.Count > 1)
        {
            throw formula.Fault(
                call, $"poly() takes one variable; several are not supported. {Unsupported.Surface(variables, "poly", "2")}");
        }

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
}
