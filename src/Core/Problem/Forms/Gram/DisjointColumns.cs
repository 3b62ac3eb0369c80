namespace VgpencrCluster.Core.Problem.Forms.Gram;

/// <summary>
/// Adjacent columns of which no row has two, such as a factor's dummies. Only centring ties them together, so their block of S is
/// diag(d) − uuᵀ, and no work on it need grow with the cube of their number.
/// </summary>
/// <param name="Start">The first of them.</param>
/// <param name="Diagonal">d, their weighted sums of squares before centring.</param>
/// <param name="Centring">u, their weighted sums over the root of the total weight.</param>
internal sealed record DisjointColumns(int Start, double[] Diagonal, double[] Centring)
{
    /// <summary>With fewer, the dense algebra costs less than the passes over the rows.</summary>
    public const int Fewest = 128;

    public int Size => Diagonal.Length;
}
