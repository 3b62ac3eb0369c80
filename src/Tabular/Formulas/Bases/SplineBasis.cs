using System.Runtime.CompilerServices;

namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>
/// R's bs() and ns(). Between two knots every column is a polynomial in the position u within that interval, from 0 to 1.
/// So a row costs one search and Horner's rule, and neither the origin nor the unit of x matters.
/// </summary>
internal sealed class SplineBasis : Basis
{
    private readonly double[] _breaks;

    // For each interval, and for the sides below and above them: origin, 1 / length, and coefficients by column, then power.
    private readonly (double Origin, double Scale, double[] Coefficients)[] _pieces;

    /// <param name="knots">Ascending, with the two boundary knots first and last.</param>
    /// <param name="degree">3 for a natural spline.</param>
    /// <param name="hasIntercept">Whether the first B-spline stays, so that the columns span the constant.</param>
    /// <param name="isNatural">Whether the columns have no curvature at the boundary and go on straight beyond it.</param>
    public SplineBasis(double[] knots, int degree, bool hasIntercept, bool isNatural)
    {
        (Knots, Degree, HasIntercept, IsNatural) = (knots, degree, hasIntercept, isNatural);
        _breaks = [.. knots.Distinct()];
        var polynomials = SplinePolynomials.OfBSplines(knots, degree, hasIntercept);
        if (isNatural)
        {
            polynomials = SplinePolynomials.MakeNatural(polynomials, hasIntercept);
        }

        Width = polynomials[0].Length / (degree + 1);
        var inside = polynomials.Select((piece, at) => (Origin: _breaks[at], Scale: 1 / (_breaks[at + 1] - _breaks[at]), piece))
            .ToList();
        _pieces =
        [
            isNatural ? (knots[0], inside[0].Scale, SplinePolynomials.Tangents(polynomials[0], 0)) : inside[0],
            .. inside,
            isNatural ? (knots[^1], inside[^1].Scale, SplinePolynomials.Tangents(polynomials[^1], 1)) : inside[^1],
        ];
    }

    public IReadOnlyList<double> Knots { get; }

    public int Degree { get; }

    public bool HasIntercept { get; }

    public bool IsNatural { get; }

    public override int Width { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(ReadOnlySpan<double> x, Span<double> rows, int stride)
    {
        int width = Width, order = Degree + 1;
        for (var row = 0; row < x.Length; row++)
        {
            // Counting has no branch to mispredict, and costs no more than writing the row.
            var piece = 0;
            foreach (var knot in _breaks)
            {
                piece += x[row] >= knot ? 1 : 0;
            }

            var (origin, scale, coefficients) = _pieces[piece];
            var u = (x[row] - origin) * scale;
            var cells = rows.Slice(row * stride, width);
            for (var column = 0; column < cells.Length; column++)
            {
                var c = coefficients.AsSpan(column * order, order);
                cells[column] = c.Length == 4 ? (((((c[3] * u) + c[2]) * u) + c[1]) * u) + c[0] : Horner(c, u);
            }
        }
    }

    private static double Horner(ReadOnlySpan<double> coefficients, double u)
    {
        double value = 0;
        for (var power = coefficients.Length - 1; power >= 0; power--)
        {
            value = (value * u) + coefficients[power];
        }

        return value;
    }
}
