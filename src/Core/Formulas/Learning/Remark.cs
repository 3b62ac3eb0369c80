using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Formulas.Learning;

/// <summary>Something that the user should know about one column or term.</summary>
/// <param name="Finding">The start of a sentence that a list of subjects completes.</param>
/// <param name="Subject">The column or term.</param>
/// <param name="Advice">A sentence to follow, if any.</param>
internal sealed record Remark(string Finding, string Subject, string Advice = "")
{
    /// <summary>One warning for each finding, however many columns it is true of.</summary>
    public static void Report(IEnumerable<Remark> remarks, Action<string> warn)
    {
        foreach (var alike in remarks.Distinct().GroupBy(remark => remark.Finding))
        {
            warn($"{alike.Key}: {Wording.List(alike.Select(remark => remark.Subject))}. {alike.First().Advice}".TrimEnd());
        }
    }
}
