using System.Text;
using System.Text.RegularExpressions;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>Cuts a formula into R's tokens.</summary>
internal static partial class FormulaLexer
{
    private static readonly string[] Symbols =
    [
        "%in%", "%/%", "%%", ":::", "::", "&&", "||", "<=", ">=", "==", "!=", "**",
        "~", "+", "-", "*", "/", ":", "^", "(", ")", ",", "=", "<", ">", ".", "&", "|", "!",
    ];

    public static List<Token> Split(FormulaText formula)
    {
        var tokens = new List<Token>();
        var text = formula.Text;
        for (var at = 0; at < text.Length;)
        {
            if (char.IsWhiteSpace(text[at]))
            {
                at++;
            }
            else
            {
                tokens.Add(Next(formula, at));
                at = tokens[^1].End;
            }
        }

        tokens.Add(new Token(TokenKind.End, "", text.Length, text.Length));
        return tokens;
    }

    /// <summary>A column's name as a formula must spell it.</summary>
    public static string Spell(string name) =>
        NamePattern().Match(name) is { Success: true } match && match.Length == name.Length
            ? name
            : $"`{name.Replace(@"\", @"\\").Replace("`", @"\`")}`";

    private static Token Next(FormulaText formula, int at)
    {
        var text = formula.Text;
        if (text[at] is '`' or '"' or '\'')
        {
            return Enclosed(formula, at);
        }

        if (NumberPattern().Match(text, at) is { Success: true } number)
        {
            return new Token(TokenKind.Number, number.Value.TrimEnd('L'), at, at + number.Length);
        }

        if (NamePattern().Match(text, at) is { Success: true } name)
        {
            return new Token(TokenKind.Name, Accents.Compose(name.Value).ToString(), at, at + name.Length);
        }

        var symbol = Array.Find(Symbols, known => text.AsSpan(at).StartsWith(known))
            ?? throw formula.Fault(at, Refusal(text, at));
        return new Token(TokenKind.Symbol, symbol == "**" ? "^" : symbol, at, at + symbol.Length);
    }

    private static string Refusal(string text, int at) => OperatorPattern().Match(text, at) is { Success: true } special
        ? $"The operator {special.Value} is not supported. Formulas have %in%, %% and %/%; for 'not in', write I(!(x %in% c(1, 2)))."
        : $"A formula cannot hold '{text[at]}' here. "
            + (text[at] is '$' or '[' ? "Name a column of the file alone, as x and not d$x or d[, 1]. " : "")
            + "Put a name with such signs in backticks: `my name`.";

    private static Token Enclosed(FormulaText formula, int start)
    {
        var text = formula.Text;
        var quote = text[start];
        var inner = new StringBuilder();
        for (var at = start + 1; at < text.Length; at++)
        {
            if (text[at] == quote)
            {
                var kind = quote == '`' ? TokenKind.Name : TokenKind.Quoted;
                return new Token(kind, Accents.Compose(inner.ToString()).ToString(), start, at + 1);
            }

            at += text[at] == '\\' && at + 1 < text.Length && (text[at + 1] == quote || text[at + 1] == '\\') ? 1 : 0;
            inner.Append(text[at]);
        }

        throw formula.Fault(start, $"This {quote} in the formula is never closed.");
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?L?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\G([\p{L}_]|\.[\p{L}_.])[\p{L}\p{M}\p{Nd}_.]*")]
    private static partial Regex NamePattern();

    [GeneratedRegex(@"\G%[^%\s]{1,8}%")]
    private static partial Regex OperatorPattern();
}
