using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The items that a fit is scored on, as rows or as their moments, whichever is smaller.</summary>
internal sealed class HeldOut(Reusable<DenseMatrix>.Lease values, bool isMoments)
{
    private readonly double[] _residuals = new double[isMoments ? 0 : values.Value.Rows];

    public double Weight => isMoments
        ? Values.Row(Values.Rows - 1)[StoredRow.Constant]
        : Enumerable.Range(0, Values.Rows).Select(row => Values.Row(row)[StoredRow.Constant]).Sum(root => root * root);

    private DenseMatrix Values => values.Value;

    public void SubtractFrom(DenseMatrix moments, Workspace workspace)
    {
        if (isMoments)
        {
            moments.AddUpper(-1, Values);
        }
        else
        {
            workspace.RankUpdate.Subtract(moments, Values);
        }
    }

    /// <summary>The weighted sum of squared errors of a θ from <see cref="Scaling.Unscale"/>.</summary>
    public double SumOfSquares(double[] theta)
    {
        if (!isMoments)
        {
            Vectors.Dots(Values.Values, Values.Stride, theta, _residuals);
            return Vectors.Dot(_residuals, _residuals);
        }

        double sum = 0;
        for (var row = 0; row < theta.Length; row++)
        {
            if (theta[row] != 0)
            {
                var upper = Values.UpperRow(row);
                sum += theta[row] * ((theta[row] * upper[0]) + (2 * Vectors.Dot(upper[1..], theta.AsSpan(row + 1))));
            }
        }

        return Math.Max(0, sum);
    }
}
