using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Moments;

/// <summary>A training set as its standardised columns, for p ≫ n.</summary>
internal sealed class WideTrainingSet(
    Scaling scaling, double[] cross, double[] squares, DenseMatrix columns, double[] response, HeldOut heldOut)
    : TrainingSet(scaling, cross, squares, heldOut)
{
    /// <summary>Xᵀ: a row for each column of the design.</summary>
    public DenseMatrix Columns => columns;

    public double[] Response => response;

    /// <summary>About 10⁸ multiplications in all.</summary>
    public override int Reach => 2 + (int)(5e7 * Groups.Count / ((double)response.Length * Groups.Columns * Groups.Columns));

    public static WideTrainingSet Load(Dataset dataset, Division division, bool standardize, Workspace workspace)
    {
        var columns = Transpose(dataset, division.Training, workspace);
        var roots = columns.Row(dataset.Width - 1).ToArray();
        var weight = Vectors.Dot(roots, roots);
        double[] means = new double[dataset.Width - 1], squares = new double[dataset.Width - 1];
        for (var column = 0; column < means.Length; column++)
        {
            var values = columns.Row(column);
            means[column] = Vectors.Dot(roots, values) / weight;
            Vectors.AddScaled(-means[column], roots, values);
            squares[column] = Vectors.Dot(values, values);
        }

        var scaling = new Scaling(dataset.Header, weight, means, squares, standardize);
        var (response, cross) = (new double[roots.Length], new double[scaling.Groups.Columns]);
        Scale(columns.Row(dataset.ResponseColumn), scaling.ResponseMultiplier, response);
        var scaledSquares = new double[cross.Length];
        foreach (var (column, source) in scaling.SourceColumns.Index())
        {
            Scale(columns.Row(source), scaling.Multipliers[column], columns.Row(column));
            scaledSquares[column] = squares[source] * scaling.Multipliers[column] * scaling.Multipliers[column];
        }

        columns.Truncate(cross.Length, roots.Length);
        Vectors.Dots(columns.Values, columns.Stride, response, cross);
        return new WideTrainingSet(scaling, cross, scaledSquares, columns, response, HeldOut.Load(dataset, division.Scored, workspace));
    }

    /// <summary>The columns of one group and of all later ones, <c>Columns.Stride</c> apart.</summary>
    public ReadOnlySpan<double> ColumnsFrom(int group) => columns.Values[(Groups.Start(group) * columns.Stride)..];

    public override TrainingSet Ungrouped() => new WideTrainingSet(Scaling.Ungrouped(), Cross, Squares, columns, response, HeldOut);

    public override double[] Gradient(double[] beta)
    {
        double[] residuals = [.. response], gradient = new double[beta.Length];
        Vectors.AddRows(columns.Values, columns.Stride, Array.ConvertAll(beta, value => -value), residuals);
        Vectors.Dots(columns.Values, columns.Stride, residuals, gradient);
        return gradient;
    }

    public override double Product(int row, int column) => Vectors.Dot(columns.Row(row), columns.Row(column));

    public override double[] Block(int group)
    {
        var size = Groups.Size(group);
        var block = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            Vectors.Dots(ColumnsFrom(group), columns.Stride, columns.Row(Groups.Start(group) + row), block.AsSpan(row * size, size));
        }

        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseMatrix Transpose(Dataset dataset, int[] rows, Workspace workspace)
    {
        var columns = workspace.Training.Resize(dataset.Width, rows.Length);
        for (var first = 0; first < rows.Length; first += AlignedBuffer.Line)
        {
            var batch = dataset.ReadRows(rows.AsSpan(first, Math.Min(AlignedBuffer.Line, rows.Length - first)), workspace.Batch);
            var values = batch.Values;
            for (var column = 0; column < dataset.Width; column++)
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
