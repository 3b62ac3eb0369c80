using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Kernels;
using VgpencrCluster.Core.Partitions;

namespace VgpencrCluster.Core.Moments;

/// <summary>A training set as its p × p cross-products: the total moments less those of the held-out items.</summary>
internal sealed class GramTrainingSet(Scaling scaling, double[] cross, DenseMatrix gram, HeldOut heldOut)
    : TrainingSet(scaling, cross, [.. Enumerable.Range(0, gram.Rows).Select(column => gram[column, column])], heldOut)
{
    /// <summary>Where less than this share of a sum of squares is left, subtraction has cost too many digits.</summary>
    private const double SafeShare = 1e-4;

    /// <summary>S, in both triangles.</summary>
    public DenseMatrix Gram => gram;

    public override int Reach => Groups.Count;

    public static GramTrainingSet Load(Dataset dataset, Division division, bool standardize, Workspace workspace)
    {
        var moments = dataset.ReadTotal(workspace.Training);
        var heldOut = HeldOut.Load(dataset, division.Scored, workspace);
        heldOut.SubtractFrom(moments, workspace);
        dataset.Accumulate(division.Unused, moments, subtract: true, workspace);
        var (weight, means, squares) = Marginals(moments);
        double[]? centre = null;
        if (HasLostDigits(dataset.Header, weight, squares))
        {
            // The means are good enough to centre rows by, unless the weight was lost too.
            centre = dataset.Form == DatasetForm.Rows && weight >= SafeShare * dataset.Header.RowCount ? means : null;
            dataset.Accumulate(division.Training, moments.Clear(), subtract: false, workspace, centre);
            (weight, means, squares) = Marginals(moments);
        }

        double[] shiftedMeans = centre is null ? means : [.. means.Zip(centre, (mean, shift) => mean + shift)];
        var scaling = new Scaling(dataset.Header, weight, shiftedMeans, squares, standardize);
        return new GramTrainingSet(scaling, Standardize(moments, scaling, means), moments, heldOut);
    }

    public override TrainingSet Ungrouped() => new GramTrainingSet(Scaling.Ungrouped(), Cross, gram, HeldOut);

    public override double[] Gradient(double[] beta)
    {
        double[] gradient = [.. Cross];
        Vectors.AddRows(gram.Values, gram.Stride, Array.ConvertAll(beta, value => -value), gradient);
        return gradient;
    }

    public override double Product(int row, int column) => gram[row, column];

    public override double[] Block(int group)
    {
        int start = Groups.Start(group), size = Groups.Size(group);
        var block = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            gram.Row(start + row).Slice(start, size).CopyTo(block.AsSpan(row * size));
        }

        return block;
    }

    private static (double Weight, double[] Means, double[] Squares) Marginals(DenseMatrix moments)
    {
        var constant = moments.Rows - 1;
        var (weight, means, squares) = (moments[constant, constant], new double[constant], new double[constant]);
        for (var column = 0; column < constant; column++)
        {
            means[column] = moments[column, constant] / weight;
            squares[column] = moments[column, column] - (means[column] * moments[column, constant]);
        }

        return (weight, means, squares);
    }

    /// <summary>True after a wild value or weight among the held-out rows. A column that became constant is routine.</summary>
    private static bool HasLostDigits(DatasetHeader header, double weight, double[] squares)
    {
        for (var column = 0; column < squares.Length; column++)
        {
            var isLeftOut = column < header.Groups.Columns && squares[column] < Scaling.ConstantShare * header.Variances[column] * weight;
            if (header.Variances[column] > 0 && !isLeftOut && squares[column] < SafeShare * header.Variances[column] * header.RowCount)
            {
                return true;
            }
        }

        return weight < SafeShare * header.RowCount;
    }

    /// <summary>Turns the moments into S in place, closing the gaps of constant columns, and returns c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Standardize(DenseMatrix moments, Scaling scaling, double[] means)
    {
        var (sources, multipliers) = (scaling.SourceColumns, scaling.Multipliers);
        var cross = new double[sources.Length];
        for (var row = 0; row < sources.Length; row++)
        {
            var source = moments.Row(sources[row]);
            var target = moments.Row(row);
            var multiplier = multipliers[row];
            Vectors.AddScaled(-source[^1], means.AsSpan(sources[row]), source[sources[row]..]);
            cross[row] = source[^2] * multiplier * scaling.ResponseMultiplier;
            for (var column = row; column < sources.Length; column++)
            {
                target[column] = source[sources[column]] * multiplier * multipliers[column];
            }
        }

        moments.Truncate(sources.Length, sources.Length);
        moments.Mirror();
        return cross;
    }
}
