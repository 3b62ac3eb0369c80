using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Kernels;

internal static class Matrices
{
    public static DenseMatrix Random(int rows, int columns)
    {
        var (matrix, random) = (new DenseMatrix().Resize(rows, columns), new SeededRandom(1));
        foreach (ref var value in matrix.Values)
        {
            value = random.NextNormal();
        }

        return matrix;
    }

    public static double[] Unpadded(DenseMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).SelectMany(row => matrix.Row(row).ToArray())];
}
