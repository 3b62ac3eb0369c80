using VgpencrCluster.Tabular.Formulas.Parsing;

namespace VgpencrCluster.Tabular.Formulas.Compiling;

/// <summary>A column such as IL-6 that stands in a formula without its backticks, where it reads as arithmetic.</summary>
internal sealed record UnquotedName(string Column, int Start)
{
    private const int MostTokens = 12;

    public string Advice =>
        $"The formula does not read {Wording.Quote(Column)} as one name. "
        + $"For that column, put it in backticks: {FormulaLexer.Spell(Column)}.";

    public static UnquotedName? Find(FormulaText formula, ColumnScope scope) =>
        Candidates(formula).FirstOrDefault(candidate => scope.Contains(candidate.Column));

    /// <summary>Each stretch of several tokens that could be a name, the longest first.</summary>
    public static IEnumerable<UnquotedName> Candidates(FormulaText formula)
    {
        var tokens = FormulaLexer.Split(formula);
        for (var first = 0; first < tokens.Count; first++)
        {
            for (var last = Math.Min(first + MostTokens, tokens.Count - 2); last > first; last--)
            {
                yield return new UnquotedName(formula.Text[tokens[first].Start..tokens[last].End], tokens[first].Start);
            }
        }
    }
}
