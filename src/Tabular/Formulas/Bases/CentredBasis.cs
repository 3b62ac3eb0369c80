using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>Another basis, less a constant for each column. Only a fit has one, and no stored model.</summary>
internal sealed class CentredBasis(Basis plain, double[] means) : Basis
{
    public override int Width => plain.Width;

    public override string Suffix(int column) => plain.Suffix(column);

    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        plain.Evaluate(x, rows, stride);
        for (var row = 0; row < x.Length; row++)
        {
            Vectors.AddScaled(-1, means, rows.Slice(row * stride, means.Length));
        }
    }
}
