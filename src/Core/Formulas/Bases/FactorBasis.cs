namespace VgpencrCluster.Core.Formulas.Bases;

/// <summary>A dummy for each level but the first. Its x is the level's index.</summary>
internal sealed class FactorBasis(IReadOnlyList<string> levels) : Basis
{
    public IReadOnlyList<string> Levels => levels;

    public override int Width => levels.Count - 1;

    public override string Suffix(int column) => levels[column + 1];

    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        var width = Width;
        for (var row = 0; row < x.Length; row++)
        {
            var dummies = rows.Slice(row * stride, width);
            dummies.Clear();
            if (x[row] > 0)
            {
                dummies[(int)x[row] - 1] = 1;
            }
        }
    }
}
