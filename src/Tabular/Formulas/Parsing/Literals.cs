using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>A value written in a formula: a text, a number, or with neither NA.</summary>
internal readonly record struct Literal(string? Text, double Number = double.NaN)
{
    /// <summary>As the level of a factor; null for NA.</summary>
    public string? Level => Text ?? (double.IsNaN(Number) ? null : Cell.Format(Number));
}

/// <summary>Reads the vectors that arguments take: c("a", "b"), c(-Inf, 0, 1/3), 1:5 and seq(0, 100, by=10).</summary>
/// <param name="formula">For messages.</param>
/// <param name="complaint">What to say of anything else.</param>
internal sealed class Literals(FormulaText formula, string complaint)
{
    private const int MostValues = 100_000;

    // R's own allowance, so that seq(0, 0.3, by=0.1) reaches its end.
    private const double Fuzz = 1e-10;

    /// <summary>The number that one of R's constants stands for.</summary>
    public static double? Constant(string name) => name switch
    {
        "TRUE" or "T" => 1,
        "FALSE" or "F" => 0,
        "pi" => Math.PI,
        "Inf" => double.PositiveInfinity,
        "NA" or "NA_real_" or "NA_integer_" or "NA_character_" => double.NaN,
        _ => null,
    };

    public static bool IsLogical(string name) => name is "TRUE" or "T" or "FALSE" or "F";

    public List<Literal> Values(Syntax piece) => piece switch
    {
        Syntax.Quoted quoted => [new(quoted.Text)],
        Syntax.Number number => [new(null, number.Value)],
        Syntax.Name name when IsLogical(name.Text) => [new(Constant(name.Text) == 1 ? Cell.True : Cell.False)],
        Syntax.Name name when Constant(name.Text) is { } constant => [new(null, constant)],
        Syntax.Bracket bracket => Values(bracket.Inner),
        Syntax.Signed signed => Of(Numbers(signed.Operand).Select(number => signed.IsNegative ? -number : number)),
        Syntax.Chain chain => Of(chain.Rest.Aggregate(Numbers(chain.First), (left, link) => Combine(left, link.Operator, link.Operand))),
        Syntax.Call { Function: "c" } list when list.Arguments.All(item => item.Name is null) =>
            [.. list.Arguments.SelectMany(item => Values(item.Value))],
        Syntax.Call { Function: "seq" } call => Of(Sequence(call)),
        _ => throw formula.Fault(piece, complaint),
    };

    public double[] Numbers(Syntax piece) =>
        [.. Values(piece).Select(value => double.IsNaN(value.Number) ? throw formula.Fault(piece, complaint) : value.Number)];

    private static List<Literal> Of(IEnumerable<double> numbers) => [.. numbers.Select(number => new Literal(null, number))];

    private double Single(Syntax piece) => Numbers(piece) is [var only] ? only : throw formula.Fault(piece, complaint);

    private double[] Combine(double[] left, Token symbol, Syntax operand)
    {
        var right = Single(operand);
        if (symbol.Is(":") && left is [var from])
        {
            return Steps(operand, from, right, right < from ? -1 : 1);
        }

        var operation = symbol.Text is "+" or "-" or "*" or "/" or "^" ? Operations.Find(symbol.Text) : null;
        (operation ?? throw formula.Fault(symbol.Start, complaint)).Apply(left, [.. Enumerable.Repeat(right, left.Length)]);
        return left;
    }

    private double[] Sequence(Syntax.Call call)
    {
        var arguments = new CallArguments(formula, call, "from", "to", "by", "length.out");
        double from = Single(arguments.Require("from")), to = Single(arguments.Require("to"));
        return (arguments.Find("by"), arguments.Count("length.out", 2, MostValues)) switch
        {
            (null, null) => Steps(call, from, to, to < from ? -1 : 1),
            ({ } by, null) => Steps(call, from, to, Single(by)),
            (null, { } count) => [.. Enumerable.Range(0, count - 1).Select(place => from + (place * ((to - from) / (count - 1)))), to],
            _ => throw formula.Fault(call, "seq() takes 'by' or 'length.out', not both."),
        };
    }

    private double[] Steps(Syntax piece, double from, double to, double by)
    {
        double At(int place) => by > 0 ? Math.Min(from + (place * by), to) : Math.Max(from + (place * by), to);
        return ((to - from) / by) + Fuzz is >= 0 and < MostValues and var last
            ? [.. Enumerable.Range(0, (int)last + 1).Select(At)]
            : throw formula.Fault(piece, $"A sequence must reach its end within {MostValues:N0} steps.");
    }
}
