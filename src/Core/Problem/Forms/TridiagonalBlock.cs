using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Forms;

/// <summary>
/// Any block D. It is reduced once to tridiagonal form, D = QTQᵀ, after which a step of the root search costs O(size), even for
/// hundreds of columns.
/// </summary>
internal sealed class TridiagonalBlock : GroupBlock
{
    /// <summary>Up to this size, plain loops beat calls into the kernels.</summary>
    private const int SmallSize = 12;

    private readonly int _size;
    private readonly double[] _block;
    private readonly double[] _toTridiagonal;
    private readonly double[] _diagonal;
    private readonly double[] _offDiagonal;

    public TridiagonalBlock(double[] block, int size, double precision)
    {
        (_block, _size) = (block, size);
        for (var row = 0; row < size; row++)
        {
            block[(row * size) + row] += precision;
        }

        (_toTridiagonal, _diagonal, _offDiagonal) = Householder.Tridiagonalise(block, size);
    }

    public override void Multiply(ReadOnlySpan<double> beta, Span<double> product) => Apply(_block, beta, product);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Minimise(ReadOnlySpan<double> z, double cut, Span<double> beta, Span<double> scratch)
    {
        var norm = Vectors.Norm(z);
        if (norm <= cut)
        {
            beta.Clear();
            return false;
        }

        if (_size == 1)
        {
            beta[0] = Math.CopySign(norm - cut, z[0]) / _block[0];
            return true;
        }

        var rotated = scratch[.._size];
        Apply(_toTridiagonal, z, rotated);
        var solution = Search(rotated, cut, cut == 0 ? 1 : Vectors.Norm(beta), scratch[_size..]);
        if (_size > SmallSize)
        {
            beta.Clear();
            Vectors.AddRows(_toTridiagonal, _size, solution, beta);
            return true;
        }

        for (var column = 0; column < beta.Length; column++)
        {
            double sum = 0;
            for (var row = 0; row < solution.Length; row++)
            {
                sum += _toTridiagonal[(row * _size) + column] * solution[row];
            }

            beta[column] = sum;
        }

        return true;
    }

    /// <summary>Returns Qᵀβ for v = Qᵀz, starting from a guess h of its norm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Search(ReadOnlySpan<double> v, double cut, double h, Span<double> scratch)
    {
        ReadOnlySpan<double> diagonal = _diagonal, off = _offDiagonal;
        var size = diagonal.Length;
        Span<double> x = scratch[..size], slope = scratch.Slice(size, size);
        Span<double> inversePivots = scratch.Slice(2 * size, size), multipliers = scratch.Slice(3 * size, size);
        for (var attempt = 0; ; attempt++)
        {
            // Forward elimination and back substitution; off[i] links rows i and i + 1, and its last entry is 0.
            double link = 0, multiplier = 0, carried = 0;
            for (var i = 0; i < size; i++)
            {
                var inverse = inversePivots[i] = 1 / ((h * diagonal[i]) + cut - (multiplier * link));
                carried = v[i] - (multiplier * carried);
                x[i] = carried * inverse;
                link = h * off[i];
                multiplier = multipliers[i] = link * inverse;
            }

            double square = 0, next = 0;
            for (var i = size - 1; i >= 0; i--)
            {
                next = x[i] -= multipliers[i] * next;
                square += next * next;
            }

            if (cut == 0)
            {
                return x;
            }

            // The same for −dx/dh = (hT + cut·I)⁻¹Tx.
            double fromAbove = 0, gain = 0;
            multiplier = carried = next = 0;
            for (var i = 0; i < size; i++)
            {
                carried = fromAbove + (diagonal[i] * x[i]) + (i + 1 < size ? off[i] * x[i + 1] : 0) - (multiplier * carried);
                slope[i] = carried * inversePivots[i];
                (fromAbove, multiplier) = (off[i] * x[i], multipliers[i]);
            }

            for (var i = size - 1; i >= 0; i--)
            {
                next = slope[i] -= multipliers[i] * next;
                gain += next * x[i];
            }

            var step = Math.Max(-h, (Math.Sqrt(square) - 1) * square / gain);
            h += step;
            if (!(Math.Abs(step) > SmallStep * h) || attempt == MostSteps)
            {
                for (var i = 0; i < size; i++)
                {
                    x[i] = h * (x[i] - (step * slope[i]));
                }

                return x;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> product)
    {
        if (_size > SmallSize)
        {
            Vectors.Dots(matrix, _size, vector, product[.._size]);
            return;
        }

        for (var row = 0; row < vector.Length; row++)
        {
            var entries = matrix.Slice(row * vector.Length, vector.Length);
            double sum = 0;
            for (var column = 0; column < vector.Length; column++)
            {
                sum += entries[column] * vector[column];
            }

            product[row] = sum;
        }
    }
}
