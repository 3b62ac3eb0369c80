using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Posterior;

/// <summary>
/// By an n × n factor: 2n²p flops a cycle. With D the prior variances and K = I + XDXᵀ,
/// A⁻¹ = D − DXᵀK⁻¹XD, μ = DXᵀK⁻¹y and |A| = |K| / |D|.
/// </summary>
internal sealed class WoodburySystem(WideTrainingSet set, Workspace workspace) : RidgeSystem(set)
{
    private readonly DualKernel _kernel = new(set, workspace);
    private readonly double[] _dual = new double[set.Response.Length];

    public override void Solve(double[] precisions)
    {
        double logPrecisions = 0;
        for (var column = 0; column < precisions.Length; column++)
        {
            _kernel.Deviations[column] = 1 / Math.Sqrt(precisions[column]);
            logPrecisions += Math.Log(precisions[column]);
        }

        RequirePositive(_kernel.TryFactor());
        set.Response.CopyTo(_dual, 0);
        _kernel.Solve(_dual, Mean);
        workspace.Cholesky.InverseForms(set.Columns, InverseDiagonal);
        for (var column = 0; column < precisions.Length; column++)
        {
            var precision = precisions[column];
            Mean[column] /= precision;

            // No variance is below that of the column alone, whatever the subtraction has lost.
            InverseDiagonal[column] = Math.Max(
                (1 - (InverseDiagonal[column] / precision)) / precision, 1 / (set.Squares[column] + precision));
        }

        LogDeterminant = workspace.Cholesky.LogDeterminant() + logPrecisions;
        Residual = Vectors.Dot(set.Response, _dual);
    }

    public override double InverseForm(double[] vector)
    {
        double[] scaled = [.. vector.Zip(_kernel.Deviations, (value, deviation) => value * deviation * deviation)];
        var image = new double[_dual.Length];
        Vectors.AddRows(set.Columns.Values, set.Columns.Stride, scaled, image);
        double[] solved = [.. image];
        workspace.Cholesky.Solve(solved);
        return Vectors.Dot(vector, scaled) - Vectors.Dot(image, solved);
    }
}
