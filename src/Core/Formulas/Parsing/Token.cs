namespace VgpencrCluster.Core.Formulas.Parsing;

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
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}
