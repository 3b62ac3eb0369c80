using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Wide;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Dense rows alone. A training set is their standardised columns.</summary>
internal sealed class RowsAloneMatrix(Dataset dataset) : DesignMatrix(dataset)
{
    public override (Scaling, QuadraticForm) LeastSquares(SplitItems items, HeldOut heldOut, bool standardize, Workspace workspace)
    {
        var lease = workspace.Training.Take();
        var columns = Transpose(items.Training, lease.Value, workspace);
        var roots = columns.Row(Dataset.Width - 1).ToArray();
        var weight = Vectors.Dot(roots, roots);
        double[] means = new double[Dataset.Width - 1], squares = new double[Dataset.Width - 1];
        for (var column = 0; column < means.Length; column++)
        {
            var values = columns.Row(column);
            means[column] = Vectors.Dot(roots, values) / weight;
            Vectors.AddScaled(-means[column], roots, values);
            squares[column] = Vectors.Dot(values, values);
        }

        var scaling = new Scaling(Dataset.Header, weight, means, squares, standardize);
        var (response, cross) = (new double[roots.Length], new double[scaling.Groups.Columns]);
        Scale(columns.Row(Dataset.ResponseColumn), scaling.ResponseMultiplier, response);
        var scaledSquares = new double[cross.Length];
        foreach (var (column, source) in scaling.SourceColumns.Index())
        {
            Scale(columns.Row(source), scaling.Multipliers[column], columns.Row(column));
            scaledSquares[column] = squares[source] * scaling.Multipliers[column] * scaling.Multipliers[column];
        }

        columns.Truncate(cross.Length, roots.Length);
        Vectors.Dots(columns.Values, columns.Stride, response, cross);
        return (scaling, new WideForm(weight, cross, scaledSquares, lease, response));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix Transpose(int[] rows, DenseMatrix columns, Workspace workspace)
    {
        columns.Resize(Dataset.Width, rows.Length);
        for (var first = 0; first < rows.Length; first += AlignedBuffer.Line)
        {
            var batch = Dataset.ReadRows(rows.AsSpan(first, Math.Min(AlignedBuffer.Line, rows.Length - first)), workspace.Batch);
            var values = batch.Values;
            for (var column = 0; column < Dataset.Width; column++)
            {
                var target = columns.Row(column).Slice(first, batch.Rows);
                for (var row = 0; row < target.Length; row++)
                {
                    target[row] = values[(row * batch.Stride) + column];
                }
            }
        }

        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(ReadOnlySpan<double> source, double factor, Span<double> target)
    {
        for (var index = 0; index < source.Length; index++)
        {
            target[index] = source[index] * factor;
        }
    }
}
