namespace VgpencrCluster.Tabular.Formulas;

/// <summary>Bounds far above real use, so that a slip such as <c>.^9</c> is refused before it fills the memory.</summary>
internal static class FormulaLimits
{
    public const int Nesting = 50;
    public const int Terms = 1_000_000;
    public const int DesignColumns = 5_000_000;
    public const int SplineColumns = 1000;
    public const int Degree = 20;

    /// <summary>Squares of larger values would overflow.</summary>
    public const double Magnitude = 1e140;
}
