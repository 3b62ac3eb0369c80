namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>
/// R's rule for a factor in an interaction. Its first level gets no dummy where the rest of the term, the margin, is part of an
/// earlier term; otherwise every level gets one. Terms of fewer variables count as earlier.
/// </summary>
internal sealed class Marginality
{
    private readonly IReadOnlyList<int[]> _terms;
    private readonly Func<int, bool> _isFactor;
    private readonly ILookup<int, int> _termsOfVariable;

    /// <param name="terms">Each term's variables, in the formula's order of terms.</param>
    /// <param name="isFactor">Whether a variable is a factor.</param>
    public Marginality(IReadOnlyList<int[]> terms, Func<int, bool> isFactor)
    {
        (_terms, _isFactor) = (terms, isFactor);
        _termsOfVariable = Enumerable.Range(0, terms.Count).OrderBy(term => terms[term].Length)
            .SelectMany(term => terms[term], (term, variable) => (term, variable)).ToLookup(use => use.variable, use => use.term);
    }

    public enum Margin
    {
        Present,
        Absent,

        /// <summary>Only multiplied by a number, as x is in x:z. R takes it as present, though nothing spans it.</summary>
        Presumed,
    }

    public Margin Of(int term, int factor)
    {
        var rest = Array.FindAll(_terms[term], variable => variable != factor);
        if (rest.Length == 0)
        {
            return Margin.Present;
        }

        var margin = Margin.Absent;
        var candidates = rest.Select(variable => _termsOfVariable[variable]).MinBy(uses => uses.Count())!;
        foreach (var earlier in candidates.TakeWhile(other => other != term).Select(other => _terms[other]))
        {
            if (Array.TrueForAll(rest, variable => Array.IndexOf(earlier, variable) >= 0))
            {
                if (earlier.Except(rest).All(_isFactor))
                {
                    return Margin.Present;
                }

                margin = Margin.Presumed;
            }
        }

        return margin;
    }
}
