using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// Some rows of a design in a given order, for many passes. They are held in memory where they fit, and else read afresh in
/// each pass. A row is (x − x̄, y − ȳ, 1), with no weight in it.
/// </summary>
internal sealed class RowBatches(DesignMatrix matrix, int[] rows, Reusable<DenseMatrix>.Lease buffer, Workspace workspace)
{
    /// <summary>Rows are held between passes up to this many values, which take 256 MB.</summary>
    public const int MostValues = 32 << 20;

    /// <summary>So many values of a batch stay in the fastest cache while they meet several vectors.</summary>
    private const int CachedValues = 3000;

    private readonly int _batchRows = (long)rows.Length * matrix.Dataset.Width <= MostValues
        ? Math.Max(1, rows.Length)
        : Math.Max(1, matrix.ValuesPerRead / matrix.Dataset.Width);

    private int _held = -1;

    public int Count => rows.Length;

    public int Width => matrix.Dataset.Width;

    /// <summary>Each batch, with the place of its first row.</summary>
    public IEnumerable<(DenseMatrix Rows, int First)> Pass()
    {
        for (var first = 0; first < rows.Length; first += _batchRows)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (_held != first)
            {
                matrix.ReadUnweighted(rows.AsSpan(_held = first, Math.Min(_batchRows, rows.Length - first)), buffer.Value);
            }

            yield return (buffer.Value, first);
        }
    }

    /// <summary>products[k] = Xθ for the k-th θ, all in one pass.</summary>
    public void Multiply(IReadOnlyList<double[]> thetas, IReadOnlyList<double[]> products)
    {
        var step = 4 * Math.Max(1, CachedValues / Width / 4);
        foreach (var (batch, first) in Pass())
        {
            for (var row = 0; row < batch.Rows; row += step)
            {
                for (var index = 0; index < thetas.Count; index++)
                {
                    var part = products[index].AsSpan(first + row, Math.Min(step, batch.Rows - row));
                    Vectors.Dots(batch.RowsFrom(row), batch.Stride, thetas[index], part);
                }
            }
        }
    }

    /// <summary>The weighted mean of each column, and its sum of squares about that.</summary>
    public (double[] Means, double[] Squares) Marginals(double[] weights)
    {
        double[] sums = new double[Width], squares = new double[Width], scratch = new double[Width];
        foreach (var (batch, first) in Pass())
        {
            Vectors.AddRows(batch.Values, batch.Stride, weights.AsSpan(first, batch.Rows), sums);
            for (var row = 0; row < batch.Rows; row++)
            {
                Vectors.Multiply(batch.Row(row), batch.Row(row), scratch);
                Vectors.AddScaled(weights[first + row], scratch, squares);
            }
        }

        var means = Array.ConvertAll(sums[..StoredRow.Constant], sum => sum / sums[StoredRow.Constant]);
        return (means, [.. means.Select((mean, column) => squares[column] - (mean * sums[column]))]);
    }
}
