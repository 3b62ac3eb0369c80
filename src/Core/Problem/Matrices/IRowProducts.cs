using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The products of some stored rows (x − x̄, y − ȳ, 1) that a likelihood needs. Each takes one pass.</summary>
internal interface IRowProducts
{
    /// <summary>products[k] = Xθ for the k-th θ.</summary>
    void Multiply(IReadOnlyList<double[]> thetas, IReadOnlyList<double[]> products);

    /// <summary>Xᵀw for each vector w of weights.</summary>
    double[][] Sum(IReadOnlyList<double[]> weights);

    /// <summary>For each column, Σwx and Σwx².</summary>
    (double[] Sums, double[] Squares) Marginals(double[] weights);

    /// <summary>Writes Σwxxᵀ to the upper triangle of the target.</summary>
    void Moments(double[] weights, DenseMatrix target);
}
