namespace VgpencrCluster.Tabular.Formulas.Parsing;

internal enum TokenKind
{
    Name,
    Number,
    Quoted,
    Symbol,
    End,
}

/// <summary>A word or sign of a formula. <see cref="Text"/> is without its quotes or backticks.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End)
{
    public bool IsComparison => Text is "<" or "<=" or ">" or ">=" or "==" or "!=";

    /// <summary>Whether it is an operator that gives TRUE or FALSE inside a function.</summary>
    public bool IsLogical => IsComparison || Text is "&" or "|" or "%in%";

    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}
