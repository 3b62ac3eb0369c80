namespace VgpencrCluster.Core.Formulas.Bases;

/// <summary>
/// R's poly(): polynomials that are orthonormal over the training rows. With z = x − center, p₋₁ = 0 and p₀ = 1 / norms[0],
/// pₖ₊₁ = ((z − shifts[k]) pₖ − norms[k] pₖ₋₁) / norms[k + 1].
/// </summary>
internal sealed class PolynomialBasis(double center, double[] shifts, double[] norms) : Basis
{
    public double Center => center;

    public IReadOnlyList<double> Shifts => shifts;

    public IReadOnlyList<double> Norms => norms;

    public override int Width => shifts.Length;

    /// <summary>Stieltjes' procedure. <paramref name="x"/> needs more distinct values than the degree.</summary>
    public static PolynomialBasis Learn(ReadOnlySpan<double> x, int degree)
    {
        var center = ColumnStatistics.Mean(x);
        double[] shifts = new double[degree], norms = new double[degree + 1];
        norms[0] = Math.Sqrt(x.Length);
        for (var k = 0; k < degree; k++)
        {
            foreach (var value in x)
            {
                var (_, current) = Recur(value - center, k, shifts, norms);
                shifts[k] += (value - center) * current * current;
            }

            double squares = 0;
            foreach (var value in x)
            {
                var (previous, current) = Recur(value - center, k, shifts, norms);
                var next = ((value - center - shifts[k]) * current) - (norms[k] * previous);
                squares += next * next;
            }

            norms[k + 1] = Math.Sqrt(squares);
        }

        return new PolynomialBasis(center, shifts, norms);
    }

    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        for (var row = 0; row < x.Length; row++)
        {
            Recur(x[row] - center, shifts.Length, shifts, norms, rows.Slice(row * stride, shifts.Length));
        }
    }

    private static (double Previous, double Current) Recur(
        double z, int degree, double[] shifts, double[] norms, Span<double> each = default)
    {
        double previous = 0, current = 1 / norms[0];
        for (var k = 0; k < degree; k++)
        {
            (previous, current) = (current, (((z - shifts[k]) * current) - (norms[k] * previous)) / norms[k + 1]);
            if (!each.IsEmpty)
            {
                each[k] = current;
            }
        }

        return (previous, current);
    }
}
