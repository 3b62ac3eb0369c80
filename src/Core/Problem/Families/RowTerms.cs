using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>Each row's part in a likelihood's derivatives by β, with the intercept or the baseline profiled out.</summary>
/// <param name="Scores">Its part of ℓ′.</param>
/// <param name="Roots">z, where zzᵀ is its part of −ℓ″. For Cox that leaves out how the risk sets' means move over its time.</param>
/// <param name="Curvatures">Its weight in z.</param>
internal sealed record RowTerms(DenseMatrix Scores, DenseMatrix Roots, double[] Curvatures)
{
    /// <summary>Makes a row's terms, where its root so far holds its columns x: r(x − m) and √c(x − m).</summary>
    public void Set(int row, ReadOnlySpan<double> mean, double residual)
    {
        var (scale, root) = (Math.Sqrt(Curvatures[row]), Roots.Row(row).ToArray());
        Vectors.AddScaled(-1, mean, root);
        Vectors.AddScaled(residual, root, Scores.Row(row));
        Roots.Row(row).Clear();
        Vectors.AddScaled(scale, root, Roots.Row(row));
    }
}
