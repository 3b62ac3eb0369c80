using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// The deviations of some neighbouring rows whose curvature is Σ w(x − x′)² over their pairs, with any weights w ≥ 0. Each is still a
/// row less a mean of those before it, but that mean has weights of its own. So m rows take m² numbers, and m³ steps to find them.
/// </summary>
internal sealed class PairedDeviations
{
    private readonly int _start;
    private readonly double[][] _means;

    /// <summary>Eliminates the rows from the last back. That only ever adds, as in the method of Grassmann, Taksar and Heyman.</summary>
    /// <param name="start">The first row.</param>
    /// <param name="pairs">For each row, w with each row before it. They become the means' weights.</param>
    /// <param name="scales">Of all rows; those of these are written.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PairedDeviations(int start, double[][] pairs, double[] scales)
    {
        (_start, _means) = (start, pairs);
        for (var row = pairs.Length - 1; row >= 0; row--)
        {
            var (weights, total) = (pairs[row], 0.0);
            foreach (var weight in weights)
            {
                total += weight;
            }

            for (var other = 0; other < row; other++)
            {
                var weight = weights[other];
                if (weight > 0)
                {
                    Vectors.AddScaled(weight, weights.AsSpan(0, other), pairs[other]);
                    weights[other] = weight / total;
                }
            }

            scales[start + row] = Math.Sqrt(total);
        }
    }

    public Range Rows => _start..(_start + _means.Length);

    public int Count => _means.Length;

    /// <summary>The weights of a row's mean, from the first of these rows on.</summary>
    public double[] MeanOf(int row) => _means[row - _start];

    public void Apply(ReadOnlySpan<double> values, Span<double> deviations, double[] scales)
    {
        for (var row = _start; row < _start + Count; row++)
        {
            deviations[row] = scales[row] * (values[row] - Vectors.Dot(MeanOf(row), values[_start..row]));
        }
    }

    public void ApplyTransposed(double[] deviations, double[] values, double[] scales)
    {
        for (var row = _start; row < _start + Count; row++)
        {
            values[row] = scales[row] * deviations[row];
            Vectors.AddScaled(-values[row], MeanOf(row), values.AsSpan(_start..row));
        }
    }

    /// <summary>Solves Dᵀu = r.</summary>
    public void WriteWorkingResiduals(double[] residuals, double[] working, double[] scales)
    {
        residuals.AsSpan(Rows).CopyTo(working.AsSpan(Rows));
        for (var row = _start + Count - 1; row >= _start; row--)
        {
            Vectors.AddScaled(working[row], MeanOf(row), working.AsSpan(_start..row));
            working[row] = scales[row] > 0 ? working[row] / scales[row] : 0;
        }
    }
}
