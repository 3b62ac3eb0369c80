namespace VgpencrCluster.Tabular.Formulas.Bases;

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
    public static PolynomialBasis Learn(double[] x, int degree) =>
        Learn(x.Length, ColumnStatistics.Mean(x), degree, (begun, k, isNorm) => begun.Sum(x, k, isNorm));

    /// <summary>Learns from values that are not at hand: <paramref name="sum"/> takes <see cref="Sum"/> over all values.</summary>
    public static PolynomialBasis Learn(int count, double center, int degree, Func<PolynomialBasis, int, bool, double> sum)
    {
        double[] shifts = new double[degree], norms = new double[degree + 1];
        var basis = new PolynomialBasis(center, shifts, norms);
        norms[0] = Math.Sqrt(count);
        for (var k = 0; k < degree; k++)
        {
            shifts[k] = sum(basis, k, false);
            norms[k + 1] = Math.Sqrt(sum(basis, k, true));
        }

        return basis;
    }

    /// <summary>What these values add to shifts[k], or to the square of norms[k + 1]. It uses only the constants before that one.</summary>
    public double Sum(ReadOnlySpan<double> x, int k, bool isNorm)
    {
        double sum = 0;
        foreach (var value in x)
        {
            var (previous, current) = Recur(value - center, k, shifts, norms);
            var next = ((value - center - shifts[k]) * current) - (norms[k] * previous);
            sum += isNorm ? next * next : (value - center) * current * current;
        }

        return sum;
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
