using System.Globalization;

namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>Recursive descent with R's precedence. What the operators mean is decided later.</summary>
internal sealed class FormulaParser
{
    private const int ComparisonLevel = 2;

    // From the loosest to the tightest; signs and ^ bind tighter still.
    private static readonly string[][] Precedence =
        [["|", "||"], ["&", "&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"], ["%in%", "%%", "%/%"], [":"]];

    private readonly FormulaText _formula;
    private readonly List<Token> _tokens;
    private int _next;
    private int _depth;

    private FormulaParser(FormulaText formula)
    {
        _formula = formula;
        _tokens = FormulaLexer.Split(formula);
    }

    private Token Next => _tokens[_next];

    public static Formula Parse(string text) => new FormulaParser(new FormulaText(text)).ParseFormula();

    private Formula ParseFormula()
    {
        if (Next.Is("~") || !_tokens.Exists(token => token.Is("~")))
        {
            throw _formula.Fault(0, "A formula starts with the response and '~', as in \"y ~ x1 + x2\".");
        }

        var response = ParseChain();
        Expect("~");
        var terms = ParseChain();
        return Next.Kind == TokenKind.End ? new Formula(_formula, response, terms) : throw Unexpected("an operator such as '+'");
    }

    private Syntax ParseChain(int level = 0)
    {
        if (level == Precedence.Length)
        {
            return ParseSigned();
        }

        var first = ParseChain(level + 1);
        var rest = new List<(Token, Syntax)>();
        while (Next.Kind == TokenKind.Symbol && Precedence[level].Contains(Next.Text))
        {
            if (level == ComparisonLevel && rest.Count > 0)
            {
                throw _formula.Fault(Next.Start, "Comparisons cannot be chained. Join them with '&', as in I(0 < x & x < 1).");
            }

            rest.Add((Take(), ParseChain(level + 1)));
        }

        return rest.Count == 0 ? first : new Syntax.Chain(first, rest);
    }

    private Syntax ParseSigned()
    {
        if (++_depth > FormulaLimits.Nesting)
        {
            throw _formula.Fault(
                Next.Start, $"The formula is nested more than {FormulaLimits.Nesting} levels deep, which is the limit.");
        }

        Syntax parsed;
        if (Next.Is("-") || Next.Is("+"))
        {
            var sign = Take();
            parsed = new Syntax.Signed(sign.Is("-"), ParseSigned(), sign.Start);
        }
        else if (Next.Is("!"))
        {
            var start = Take().Start;
            parsed = new Syntax.Not(ParseChain(ComparisonLevel), start);
        }
        else
        {
            parsed = ParseOperand();
            parsed = Next.Is("^") ? new Syntax.Chain(parsed, [(Take(), ParseSigned())]) : parsed;
        }

        _depth--;
        return parsed;
    }

    private Syntax ParseOperand()
    {
        if (Next.Kind is TokenKind.End or TokenKind.Symbol && !Next.Is(".") && !Next.Is("("))
        {
            throw Unexpected("a column, a number or a function");
        }

        var token = Take();
        return token.Kind switch
        {
            TokenKind.Number => new Syntax.Number(double.Parse(token.Text, CultureInfo.InvariantCulture), token.Start, token.End),
            TokenKind.Quoted => new Syntax.Quoted(token.Text, token.Start, token.End),
            TokenKind.Name when Next.Is("::") || Next.Is(":::") => ParsePrefixedCall(token),
            TokenKind.Name when Next.Is("(") => ParseCall(token),
            TokenKind.Name => new Syntax.Name(token.Text, token.Start, token.End),
            _ when token.Is(".") => new Syntax.Dot(token.Start, token.End),
            _ => new Syntax.Bracket(ParseChain(), token.Start, Expect(")").End),
        };
    }

    /// <summary>Another package's function keeps its prefix, since it need not do what R's own of that name does.</summary>
    private Syntax.Call ParsePrefixedCall(Token package)
    {
        _next++;
        var function = Next.Kind == TokenKind.Name ? Take().Text : throw Unexpected("a function, as in splines::ns(x)");
        return ParseCall(package with { Text = package.Text is "base" or "stats" or "splines" ? function : $"{package.Text}::{function}" });
    }

    private Syntax.Call ParseCall(Token function)
    {
        Expect("(");
        var arguments = new List<(Syntax.Name?, Syntax)>();
        while (!Next.Is(")") && (arguments.Count == 0 || Next.Is(",")))
        {
            _next += arguments.Count == 0 ? 0 : 1;
            Syntax.Name? name = null;
            if (Next.Kind == TokenKind.Name && _tokens[_next + 1].Is("="))
            {
                name = new Syntax.Name(Next.Text, Next.Start, Next.End);
                _next += 2;
            }

            arguments.Add((name, ParseChain()));
        }

        return new Syntax.Call(function.Text, arguments, function.Start, Expect(")").End);
    }

    private Token Take() => _tokens[_next++];

    private Token Expect(string symbol) => Next.Is(symbol) ? Take() : throw Unexpected($"'{symbol}'");

    private InputException Unexpected(string wanted) => _formula.Fault(
        Next.Start,
        Next.Kind == TokenKind.End ? $"The formula ends where it needs {wanted}."
        : $"The formula has '{Next.Text}' where it needs {wanted}."
            + (Next.Kind is TokenKind.Name or TokenKind.Number
                ? " Put a name with spaces or signs in backticks: `my name`."
                : Next.Is("=") ? " To compare, write '=='." : ""));
}
