using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>A training set is the moments of its items: mostly the total less those of the others.</summary>
internal abstract class MomentMatrix(Dataset dataset) : DesignMatrix(dataset)
{
    /// <summary>Where less than this share of a sum of squares is left, subtraction has cost too many digits.</summary>
    private const double SafeShare = 1e-4;

    protected abstract int MostHeldOutAsRows { get; }

    public override HeldOut HoldOut(int[] items, Workspace workspace)
    {
        if (items.Length <= MostHeldOutAsRows)
        {
            return base.HoldOut(items, workspace);
        }

        var moments = workspace.HeldOut.Take();
        SumAfresh(items, moments.Value.ResizeSquare(Dataset.Width).Clear(), null, workspace);
        return new HeldOut(moments, isMoments: true);
    }

    public override (Scaling, QuadraticForm) LeastSquares(SplitItems items, HeldOut heldOut, bool standardize, Workspace workspace)
    {
        var (header, lease) = (Dataset.Header, workspace.Training.Take());
        var moments = lease.Value;
        SumTraining(items, heldOut, moments, workspace);
        var (weight, means, squares) = Marginals(moments);
        double[]? centre = null;
        if (HasLostDigits(header, weight, squares))
        {
            // The means are good enough to centre rows by, unless the weight was lost too.
            centre = SumAfresh(items.Training, moments.Clear(), weight >= SafeShare * header.RowCount ? means : null, workspace);
            (weight, means, squares) = Marginals(moments);
        }

        double[] shiftedMeans = centre is null ? means : [.. means.Zip(centre, (mean, shift) => mean + shift)];
        var scaling = new Scaling(header, weight, shiftedMeans, squares, standardize);
        return (scaling, new GramForm(weight, Standardize(moments, scaling, means), lease) { Solved = Recall(standardize) });
    }

    /// <summary>The cycles of the training set that was last summed, where it may be fitted twice.</summary>
    protected virtual SolvedCycles? Recall(bool standardize) => null;

    /// <summary>Adds the items to the upper triangle, about their means where it can, and returns the shift that it made.</summary>
    protected abstract double[]? SumAfresh(int[] items, DenseMatrix moments, double[]? means, Workspace workspace);

    /// <summary>Writes the upper triangle of the training items' moments, by the cheapest way.</summary>
    protected abstract void SumTraining(SplitItems items, HeldOut heldOut, DenseMatrix moments, Workspace workspace);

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
            Vectors.AddScaled(-source[StoredRow.Constant], means.AsSpan(sources[row]), source[sources[row]..]);
            cross[row] = source[StoredRow.Response] * multiplier * scaling.ResponseMultiplier;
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
