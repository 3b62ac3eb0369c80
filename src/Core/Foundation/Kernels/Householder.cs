namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Reduces a symmetric matrix to tridiagonal form by reflections.</summary>
internal static class Householder
{
    /// <summary>
    /// Returns Qᵀ by rows, and the diagonal and off-diagonal of T = Qᵀ·matrix·Q. The off-diagonal ends with a 0.
    /// </summary>
    public static (double[] Rotation, double[] Diagonal, double[] OffDiagonal) Tridiagonalise(double[] matrix, int size)
    {
        double[] work = [.. matrix], rotation = new double[size * size], diagonal = new double[size], off = new double[size];
        var scratch = new double[size];
        for (var row = 0; row < size; row++)
        {
            rotation[(row * size) + row] = 1;
        }

        for (var row = 0; row < size; row++)
        {
            diagonal[row] = work[(row * size) + row];
            var normal = work.AsSpan((row * size) + row + 1, size - row - 1);
            if (normal.IsEmpty || Vectors.SumOfSquares(normal[1..]) == 0)
            {
                off[row] = normal.IsEmpty ? 0 : normal[0];
                continue;
            }

            // The reflection I − scale·normal·normalᵀ turns the rest of this row into (off, 0, …, 0).
            off[row] = -Math.CopySign(Vectors.Norm(normal), normal[0]);
            normal[0] -= off[row];
            var scale = -1 / (off[row] * normal[0]);
            ReflectBothSides(work.AsSpan(((row + 1) * size) + row + 1), size, normal, scale, scratch.AsSpan(0, normal.Length));
            ReflectRows(rotation.AsSpan((row + 1) * size), normal, scale, scratch);
        }

        return (rotation, diagonal, off);
    }

    private static void ReflectBothSides(Span<double> corner, int stride, ReadOnlySpan<double> normal, double scale, Span<double> image)
    {
        Vectors.Dots(corner, stride, normal, image);
        Vectors.AddScaled(-scale / 2 * Vectors.Dot(normal, image), normal, image);
        for (var row = 0; row < normal.Length; row++)
        {
            Vectors.AddScaled(-scale * normal[row], image, corner[(row * stride)..]);
            Vectors.AddScaled(-scale * image[row], normal, corner[(row * stride)..]);
        }
    }

    private static void ReflectRows(Span<double> rows, ReadOnlySpan<double> normal, double scale, Span<double> combined)
    {
        combined.Clear();
        Vectors.AddRows(rows, combined.Length, normal, combined);
        for (var row = 0; row < normal.Length; row++)
        {
            Vectors.AddScaled(-scale * normal[row], combined, rows[(row * combined.Length)..]);
        }
    }
}
