namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>A dummy for each level but the first, or for the first as well. Its x is the level's index.</summary>
internal sealed class FactorBasis(IReadOnlyList<string> levels, bool hasFirst = false) : Basis
{
    public IReadOnlyList<string> Levels => levels;

    public bool HasFirst => hasFirst;

    /// <summary>For each level, what is subtracted from its dummy. Only a fit has these, and no stored model.</summary>
    public double[]? Shares { get; init; }

    public override int Width => levels.Count - Skipped;

    private int Skipped => hasFirst ? 0 : 1;

    public override string Suffix(int column) => levels[column + Skipped];

    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        var width = Width;
        for (var row = 0; row < x.Length; row++)
        {
            var dummies = rows.Slice(row * stride, width);
            dummies.Clear();
            if (x[row] >= Skipped)
            {
                dummies[(int)x[row] - Skipped] = 1;
            }

            for (var column = 0; Shares is not null && column < width; column++)
            {
                dummies[column] -= Shares[column + Skipped];
            }
        }
    }
}
