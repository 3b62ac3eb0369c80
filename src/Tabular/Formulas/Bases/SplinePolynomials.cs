namespace VgpencrCluster.Tabular.Formulas.Bases;

/// <summary>
/// The polynomial pieces of a <see cref="SplineBasis"/>: an array for each interval, which holds each column's
/// coefficients of u⁰, u¹, … in turn.
/// </summary>
internal static class SplinePolynomials
{
    private const int Cubic = 4;

    public static double[][] OfBSplines(double[] knots, int degree, bool hasIntercept)
    {
        double[] padded = [.. Enumerable.Repeat(knots[0], degree), .. knots, .. Enumerable.Repeat(knots[^1], degree)];
        int order = degree + 1, count = padded.Length - order;
        var pieces = new List<double[]>();
        for (var interval = degree; interval < count; interval++)
        {
            if (padded[interval] < padded[interval + 1])
            {
                var all = new double[count * order];
                CoxDeBoor(padded, interval, degree, all);
                pieces.Add(hasIntercept ? all : all[order..]);
            }
        }

        return [.. pieces];
    }

    /// <summary>
    /// Keeps the combinations of cubic B-splines that have no curvature at either boundary. They are the last columns
    /// of Q in a Householder QR of the two constraints; LINPACK's choice of signs makes them the same as R's.
    /// </summary>
    public static double[][] MakeNatural(double[][] pieces, bool hasIntercept)
    {
        var count = pieces[0].Length / Cubic;
        double[] left = new double[count], right = new double[count];

        // Only three B-splines curve at each end. The others must be exact zeros, or rounding would choose the signs.
        for (var column = 0; column < (hasIntercept ? 3 : 2); column++)
        {
            left[column] = pieces[0][(column * Cubic) + 2];
        }

        for (var column = count - 3; column < count; column++)
        {
            right[column] = pieces[^1][(column * Cubic) + 2] + (3 * pieces[^1][(column * Cubic) + 3]);
        }

        ToReflector(left, 0);
        Reflect(left, 0, right, 1);
        ToReflector(right, 1);
        foreach (var piece in pieces)
        {
            for (var power = 0; power < Cubic; power++)
            {
                Reflect(left, 0, piece.AsSpan(power), Cubic);
                Reflect(right, 1, piece.AsSpan(power), Cubic);
            }
        }

        return [.. pieces.Select(piece => piece[(2 * Cubic)..])];
    }

    /// <summary>
    /// The straight lines that touch each of a piece's cubics at <paramref name="u"/>, with their origin there.
    /// </summary>
    public static double[] Tangents(double[] piece, double u)
    {
        var lines = new double[piece.Length];
        for (var at = 0; at < piece.Length; at += Cubic)
        {
            lines[at] = piece[at] + (u * (piece[at + 1] + (u * (piece[at + 2] + (u * piece[at + 3])))));
            lines[at + 1] = piece[at + 1] + (u * ((2 * piece[at + 2]) + (3 * u * piece[at + 3])));
        }

        return lines;
    }

    /// <summary>The B-splines' recurrence over their degree, carried out on polynomials in u.</summary>
    private static void CoxDeBoor(double[] knots, int interval, int degree, double[] splines)
    {
        var order = degree + 1;
        double origin = knots[interval], length = knots[interval + 1] - origin;
        splines[interval * order] = 1;
        for (var reached = 1; reached <= degree; reached++)
        {
            // Spline i keeps the share w = (x − tᵢ) / (tᵢ₊ᵣ − tᵢ) of itself and gives the rest to spline i − 1.
            for (var spline = interval - reached + 1; spline <= interval; spline++)
            {
                var span = knots[spline + reached] - knots[spline];
                double offset = (origin - knots[spline]) / span, slope = length / span;
                for (int power = reached, at = (spline * order) + power; power >= 0; power--, at--)
                {
                    var kept = (offset * splines[at]) + (power > 0 ? slope * splines[at - 1] : 0);
                    splines[at - order] += splines[at] - kept;
                    splines[at] = kept;
                }
            }
        }
    }

    private static void ToReflector(double[] column, int first)
    {
        var norm = Math.Sqrt(column.Skip(first).Sum(value => value * value)) * (column[first] < 0 ? -1 : 1);
        for (var row = first; row < column.Length; row++)
        {
            column[row] /= norm;
        }

        column[first] += 1;
    }

    private static void Reflect(double[] reflector, int first, Span<double> vector, int stride)
    {
        double product = 0;
        for (var row = first; row < reflector.Length; row++)
        {
            product += reflector[row] * vector[row * stride];
        }

        for (var row = first; row < reflector.Length; row++)
        {
            vector[row * stride] -= product / reflector[first] * reflector[row];
        }
    }
}
