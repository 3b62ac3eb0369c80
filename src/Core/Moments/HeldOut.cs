using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Moments;

/// <summary>The items that a fit is scored on, as rows or as their moments, whichever is smaller.</summary>
internal sealed class HeldOut
{
    private readonly DenseMatrix _values;
    private readonly bool _isMoments;
    private readonly double[] _residuals;

    private HeldOut(DenseMatrix values, bool isMoments)
    {
        (_values, _isMoments, _residuals) = (values, isMoments, new double[isMoments ? 0 : values.Rows]);
        var constant = values.Columns - 1;
        Weight = isMoments
            ? values[constant, constant]
            : Enumerable.Range(0, values.Rows).Sum(row => values[row, constant] * values[row, constant]);
    }

    public double Weight { get; }

    public static HeldOut Load(Dataset dataset, int[] items, Workspace workspace)
    {
        if (items.Length == 0 || (dataset.Form != DatasetForm.Blocks && items.Length <= dataset.Width))
        {
            return new HeldOut(dataset.ReadRows(items, workspace.HeldOut), isMoments: false);
        }

        dataset.Accumulate(items, workspace.HeldOut.ResizeSquare(dataset.Width).Clear(), subtract: false, workspace);
        return new HeldOut(workspace.HeldOut, isMoments: true);
    }

    public void SubtractFrom(DenseMatrix moments, Workspace workspace)
    {
        if (_isMoments)
        {
            moments.AddUpper(-1, _values);
        }
        else
        {
            workspace.RankUpdate.Subtract(moments, _values);
        }
    }

    /// <summary>The weighted sum of squared errors of a θ from <see cref="Scaling.Unscale"/>.</summary>
    public double SquaredError(ReadOnlySpan<double> theta)
    {
        if (!_isMoments)
        {
            Vectors.Dots(_values.Values, _values.Stride, theta, _residuals);
            return Vectors.Dot(_residuals, _residuals);
        }

        double sum = 0;
        for (var row = 0; row < theta.Length; row++)
        {
            if (theta[row] != 0)
            {
                var upper = _values.UpperRow(row);
                sum += theta[row] * ((theta[row] * upper[0]) + (2 * Vectors.Dot(upper[1..], theta[(row + 1)..])));
            }
        }

        return Math.Max(0, sum);
    }
}
