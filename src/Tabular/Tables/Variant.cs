namespace VgpencrCluster.Tabular.Tables;

/// <summary>A column that counts an allele.</summary>
/// <param name="Column">The variant's id.</param>
/// <param name="Counted">PLINK's A1.</param>
/// <param name="Other">Its A2.</param>
/// <param name="Mean">What a missing call counts as.</param>
internal sealed record Variant(string Column, string Counted, string Other, double Mean)
{
    /// <summary>The people whose calls gave the mean; null in a stored model that does not say.</summary>
    public int? Calls { get; init; }
}
