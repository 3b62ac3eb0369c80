using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// S ≈ VVᵀ by a few steps of pivoted Cholesky. Collinear designs have a few huge eigenvalues, which are what makes
/// sweeps crawl, and V takes those in.
/// </summary>
internal static class Sketch
{
    private const int Rank = 48;

    /// <summary>A column with less than this share of its sum of squares left has nothing to add.</summary>
    private const double Exhausted = 1e-6;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LowRankHessian Of(GramForm form, GroupLayout groups, Workspace workspace)
    {
        var lease = workspace.Sketch.Take();
        var factor = lease.Value.Resize(groups.Columns, Rank).Clear();
        double[] left = [.. form.Squares], products = new double[left.Length];
        for (var step = 0; step < Rank; step++)
        {
            var pivot = Array.IndexOf(left, left.Max());
            if (left[pivot] < Exhausted * form.Squares[pivot])
            {
                break;
            }

            Vectors.Dots(factor.Values, factor.Stride, factor.Row(pivot)[..AlignedBuffer.RoundUp(step)], products);
            var column = form.Matrix.Row(pivot);
            var scale = 1 / Math.Sqrt(left[pivot]);
            for (var row = 0; row < left.Length; row++)
            {
                var entry = factor[row, step] = (column[row] - products[row]) * scale;
                left[row] = Math.Max(0, left[row] - (entry * entry));
            }
        }

        double[] remainders = [.. Enumerable.Range(0, groups.Count).Select(group => groups.Part<double>(left, group).ToArray().Average())];
        return new LowRankHessian(lease, remainders, workspace);
    }
}
