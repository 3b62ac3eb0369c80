using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>The block of a group of <see cref="DisjointColumns"/>. By Sherman and Morrison's formula, all takes O(size).</summary>
internal sealed class DisjointBlock(DisjointColumns columns, double precision) : GroupBlock
{
    private readonly double[] _diagonal = Array.ConvertAll(columns.Diagonal, entry => entry + precision);
    private readonly double[] _centring = columns.Centring;

    public override void Multiply(ReadOnlySpan<double> beta, Span<double> product)
    {
        Vectors.Multiply(beta, _diagonal, product);
        Vectors.AddScaled(-Vectors.Dot(beta, _centring), _centring, product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Minimise(ReadOnlySpan<double> z, double cut, Span<double> beta, Span<double> scratch)
    {
        if (Vectors.Norm(z) <= cut)
        {
            beta.Clear();
            return false;
        }

        var (size, h) = (z.Length, cut == 0 ? 1 : Vectors.Norm(beta));
        Span<double> x = scratch[..size], slope = scratch.Slice(size, size);
        Span<double> inverses = scratch.Slice(2 * size, size), solvedCentring = scratch.Slice(3 * size, size);
        for (var attempt = 0; ; attempt++)
        {
            for (var i = 0; i < size; i++)
            {
                inverses[i] = 1 / ((h * _diagonal[i]) + cut);
            }

            Vectors.Multiply(_centring, inverses, solvedCentring);
            var coupling = h / (1 - (h * Vectors.Dot(_centring, solvedCentring)));
            z.CopyTo(x);
            Solve(x, inverses, solvedCentring, coupling);
            if (cut == 0)
            {
                x.CopyTo(beta);
                return true;
            }

            // The slope is −dx/dh = (hD + cut·I)⁻¹Dx.
            Multiply(x, slope);
            Solve(slope, inverses, solvedCentring, coupling);
            var square = Vectors.Dot(x, x);
            var step = Math.Max(-h, (Math.Sqrt(square) - 1) * square / Vectors.Dot(slope, x));
            h += step;
            if (!(Math.Abs(step) > SmallStep * h) || attempt == MostSteps)
            {
                Vectors.AddScaled(-step, slope, x);
                beta.Clear();
                Vectors.AddScaled(h, x, beta);
                return true;
            }
        }
    }

    /// <summary>Replaces the vector by (hD + cut·I)⁻¹ times it.</summary>
    private static void Solve(Span<double> vector, ReadOnlySpan<double> inverses, ReadOnlySpan<double> solvedCentring, double coupling)
    {
        var share = coupling * Vectors.Dot(solvedCentring, vector);
        Vectors.Multiply(vector, inverses);
        Vectors.AddScaled(share, solvedCentring, vector);
    }
}
