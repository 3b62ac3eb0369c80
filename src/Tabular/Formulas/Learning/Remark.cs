namespace VgpencrCluster.Tabular.Formulas.Learning;

/// <summary>Something that the user should know about one column or term.</summary>
/// <param name="Code">Its kind.</param>
/// <param name="Finding">The start of a sentence that a list of subjects completes.</param>
/// <param name="Subject">The column or term.</param>
/// <param name="Advice">A sentence to follow, if any.</param>
internal sealed record Remark(Code Code, string Finding, string Subject, string Advice = "")
{
    /// <summary>One warning for each finding, however many columns it is true of.</summary>
    public static void Report(IEnumerable<Remark> remarks, Action<Diagnostic> warn)
    {
        foreach (var alike in remarks.Distinct().GroupBy(remark => remark.Finding))
        {
            var (code, finding, _, advice) = alike.First();
            warn(new(code, $"{finding}: {Wording.List(alike.Select(remark => remark.Subject))}. {advice}".TrimEnd()));
        }
    }
}
