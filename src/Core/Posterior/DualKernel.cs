using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Moments;

namespace VgpencrCluster.Core.Posterior;

/// <summary>The n × n matrix K = I + XDXᵀ of wide data, with D the prior variances. Its factor is the workspace's.</summary>
internal sealed class DualKernel(WideTrainingSet set, Workspace workspace)
{
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, set.Response.Length)];

    /// <summary>The square roots of D's diagonal, which the caller fills.</summary>
    public double[] Deviations { get; } = new double[set.Groups.Columns];

    /// <summary>False if K is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor()
    {
        var kernel = workspace.Square.ResizeSquare(_ones.Length).Clear();
        workspace.RankUpdate.Add(kernel, set.Columns, Deviations);
        return workspace.Cholesky.TryFactor(kernel, _ones);
    }

    /// <summary>Replaces <paramref name="dual"/> by K⁻¹ times it, and writes Xᵀ times that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] dual, double[] products)
    {
        workspace.Cholesky.Solve(dual);
        Vectors.Dots(set.Columns.Values, set.Columns.Stride, dual, products);
    }
}
