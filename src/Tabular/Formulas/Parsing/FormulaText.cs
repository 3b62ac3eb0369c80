namespace VgpencrCluster.Tabular.Formulas.Parsing;

/// <summary>A formula as the user wrote it.</summary>
internal sealed class FormulaText(string text)
{
    private const int Context = 50;

    /// <summary>On one line; a job file may have spread it over several.</summary>
    public string Text { get; } = string.Concat(text.Select(symbol => char.IsControl(symbol) ? ' ' : symbol)).Trim();

    public string Of(Syntax piece) => Text[piece.Start..piece.End];

    public InputException Fault(Syntax piece, Sentence message) => Fault(piece.Start, message);

    /// <summary>The message, and below it the formula with a caret at the place.</summary>
    public InputException Fault(int position, Sentence message)
    {
        int from = Math.Max(0, position - Context), to = Math.Min(Text.Length, position + Context);
        var before = (from > 0 ? "…" : "") + Text[from..position];
        return new InputException(Code.BadFormula,
            $"{message}\n  {before}{Text[position..to]}{(to < Text.Length ? "…" : "")}\n  {"^".PadLeft(before.Length + 1)}");
    }
}
