using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// A block that fits in one vector, as a spline's does. Along its eigenvectors, D = QΛQᵀ, a step of the root search takes one
/// division for all columns together, where a tridiagonal form takes one after another.
/// </summary>
internal sealed class SmallBlock : GroupBlock
{
    public const int Width = 4;

    private const int MostSweeps = 30;

    private readonly Square _block;
    private readonly Square _eigenvectors;
    private readonly Square _transposed;
    private readonly Vector256<double> _eigenvalues;

    /// <summary>A smaller block is continued as the identity.</summary>
    [MethodImpl(AggressiveOptimization)]
    public SmallBlock(double[] block, int size, double precision)
    {
        Square vectors = default;
        for (var row = 0; row < Width; row++)
        {
            vectors[row] = Vector256<double>.Zero.WithElement(row, 1);
            _block[row] = row < size ? Load(block.AsSpan(row * size, size)) + (precision * vectors[row]) : vectors[row];
        }

        var rows = _block;
        Orthogonalise(rows, vectors);
        for (var row = 0; row < Width; row++)
        {
            _eigenvectors[row] = vectors[row];
            _transposed[row] = Vector256.Create(vectors[0][row], vectors[1][row], vectors[2][row], vectors[3][row]);
            _eigenvalues = _eigenvalues.WithElement(row, Dot(rows[row], vectors[row]));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(ReadOnlySpan<double> beta, Span<double> product) =>
        Store(Combine(_block, Load(beta)), product[..beta.Length]);

    [MethodImpl(AggressiveOptimization)]
    public override bool Minimise(ReadOnlySpan<double> z, double cut, Span<double> beta, Span<double> scratch)
    {
        Vector256<double> v = Load(z), last = Load(beta);
        if (Math.Sqrt(Dot(v, v)) <= cut)
        {
            beta.Clear();
            return false;
        }

        v = Combine(_transposed, v);
        var h = cut == 0 ? 1 : Math.Sqrt(Dot(last, last));
        for (var attempt = 0; ; attempt++)
        {
            // The slope is −dx/dh.
            var inverses = Vector256<double>.One / ((h * _eigenvalues) + Vector256.Create(cut));
            Vector256<double> x = v * inverses, slope = x * (_eigenvalues * inverses);
            var square = Dot(x, x);
            var step = cut == 0 ? 0 : Math.Max(-h, (Math.Sqrt(square) - 1) * (square / Dot(slope, x)));
            h += step;
            if (!(Math.Abs(step) > SmallStep * h) || attempt == MostSteps)
            {
                Store(Combine(_eigenvectors, h * (x - (step * slope))), beta);
                return true;
            }
        }
    }

    /// <summary>By Jacobi's rotations. The same ones turn the rows of D into ΛQᵀ, and those of the identity into Qᵀ.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Orthogonalise(Span<Vector256<double>> rows, Span<Vector256<double>> vectors)
    {
        for (var (sweep, isDone) = (0, false); !isDone && sweep < MostSweeps; sweep++)
        {
            isDone = true;
            for (var p = 0; p < Width; p++)
            {
                for (var q = p + 1; q < Width; q++)
                {
                    var (first, second, shared) = (Dot(rows[p], rows[p]), Dot(rows[q], rows[q]), Dot(rows[p], rows[q]));
                    if (Math.Abs(shared) > 1e-15 * Math.Sqrt(first) * Math.Sqrt(second))
                    {
                        var cotangent = (second - first) / (2 * shared);
                        var tangent = 1 / (cotangent + Math.CopySign(Math.Sqrt(1 + (cotangent * cotangent)), cotangent));
                        var cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
                        Rotate(ref rows[p], ref rows[q], cosine, tangent);
                        Rotate(ref vectors[p], ref vectors[q], cosine, tangent);
                        isDone = false;
                    }
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Rotate(ref Vector256<double> first, ref Vector256<double> second, double cosine, double tangent) =>
        (first, second) = (cosine * (first - (tangent * second)), cosine * (second + (tangent * first)));

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Combine(in Square rows, Vector256<double> factors) =>
        (factors[3] * rows[3]) + (factors[2] * rows[2]) + ((factors[1] * rows[1]) + (factors[0] * rows[0]));

    /// <summary>In an order of our own, as the runtime's may differ between processors.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Dot(Vector256<double> left, Vector256<double> right)
    {
        var products = left * right;
        var halves = products.GetLower() + products.GetUpper();
        return halves[0] + halves[1];
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Load(ReadOnlySpan<double> values) => Vector256.Create(
        values[0], values.Length > 1 ? values[1] : 0, values.Length > 2 ? values[2] : 0, values.Length > 3 ? values[3] : 0);

    [MethodImpl(AggressiveInlining)]
    private static void Store(Vector256<double> values, Span<double> target)
    {
        if (!values.TryCopyTo(target))
        {
            for (var index = 0; index < target.Length; index++)
            {
                target[index] = values[index];
            }
        }
    }

    [InlineArray(Width)]
    private struct Square
    {
        private Vector256<double> _row;
    }
}
