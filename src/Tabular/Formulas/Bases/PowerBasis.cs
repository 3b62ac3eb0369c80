using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>x, x², … up to the degree. Degree 1 is a plain numeric column.</summary>
internal sealed class PowerBasis(int degree) : Basis
{
    public static PowerBasis Linear { get; } = new(1);

    public override int Width => degree;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        for (var row = 0; row < x.Length; row++)
        {
            double power = 1;
            foreach (ref var cell in rows.Slice(row * stride, degree))
            {
                cell = power *= x[row];
            }
        }
    }
}
