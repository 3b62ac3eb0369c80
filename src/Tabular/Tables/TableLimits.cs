namespace VgpencrCluster.Tabular.Tables;

/// <summary>Bounds far above real use, so that a wrong file is refused before it fills the memory.</summary>
internal static class TableLimits
{
    public const int Columns = 1_000_000;
    public const int Rows = 2_000_000_000;
    public const int CellLength = 100_000;
    public const int LineLength = 64_000_000;
    public const int DistinctTexts = 5_000_000;
}
