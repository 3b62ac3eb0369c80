using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// A likelihood's curvature as a sum of squares, −ℓ″ = Σ s²δδᵀ, with one deviation δ for each row. As in Welford's update of a
/// variance, δ is a row less the weighted mean of the rows before it. Tied rows are first compared among themselves, and then
/// their mean with that of the rows before them. So even Cox's curvature takes one rank update, and never a subtraction.
/// </summary>
/// <param name="isTied">For each row, whether it is tied with the row before.</param>
internal sealed class RowDeviations(bool[] isTied)
{
    /// <summary>Keeps a working response finite where a fit is wrong with near certainty.</summary>
    private const double LeastWeight = 1e-100;

    /// <summary>For each deviation, how far it moves the mean.</summary>
    private readonly double[] _shares = new double[isTied.Length];

    /// <summary>For each deviation, s.</summary>
    public double[] Scales { get; } = new double[isTied.Length];

    /// <summary>For each row, its weight in the curvature before any centring.</summary>
    public double[] RowCurvatures { get; } = new double[isTied.Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int deviation, double share, double squaredScale) =>
        (_shares[deviation], Scales[deviation]) = (share, Math.Sqrt(squaredScale));

    /// <summary>For rows with these values of −∂²ℓ/∂η².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OfIndependentRows(double[] weights)
    {
        double before = 0;
        for (var row = 0; row < weights.Length; row++)
        {
            var weight = RowCurvatures[row] = Math.Max(LeastWeight, weights[row]);
            var share = weight / (before + weight);
            Set(row, share, before * share);
            before += weight;
        }
    }

    /// <summary>The working residuals: the u with Σ u s δ = Σ r x, for residuals r that sum to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] WorkingResiduals(double[] residuals)
    {
        var working = new double[residuals.Length];
        double all = 0, block = 0;
        void Emit(int deviation, double added, double sum) =>
            working[deviation] = Scales[deviation] > 0 ? (added - (_shares[deviation] * sum)) / Scales[deviation] : 0;

        for (var row = 0; row < residuals.Length; row++)
        {
            (all, block) = (all + residuals[row], (isTied[row] ? block : 0) + residuals[row]);
            if (isTied[row])
            {
                Emit(row - 1, residuals[row], block);
            }

            if (EndsBlock(row))
            {
                Emit(row, block, all);
            }
        }

        return working;
    }

    /// <summary>Takes a pass, and hands on the deviations of some columns in batches, each with the place of its first.</summary>
    public void Write(RowBatches rows, int[] columns, DenseMatrix batch, Action<DenseMatrix, int> take)
    {
        var writer = new Writer(this, columns, batch, take);
        foreach (var (read, _) in rows.Pass())
        {
            for (var row = 0; row < read.Rows; row++)
            {
                writer.Add(read.Row(row));
            }
        }
    }

    /// <summary>The same for rows of any width, which are asked for in turn. The batches are not scaled.</summary>
    public void Write(int width, Action<int, double[]> read, DenseMatrix batch, Action<DenseMatrix, int> take)
    {
        var (writer, values) = (new Writer(this, [.. Enumerable.Range(0, width)], batch, take), new double[width]);
        for (var row = 0; row < isTied.Length; row++)
        {
            read(row, values);
            writer.Add(values);
        }
    }

    /// <summary>Dx: the scaled deviations of one column x, where −ℓ″ = DᵀD in the links.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> values, Span<double> deviations)
    {
        double mean = 0, blockMean = 0;
        for (var row = 0; row < values.Length; row++)
        {
            var difference = values[row] - blockMean;
            if (isTied[row])
            {
                (deviations[row - 1], blockMean) = (Scales[row - 1] * difference, blockMean + (_shares[row - 1] * difference));
            }
            else
            {
                blockMean = values[row];
            }

            if (EndsBlock(row))
            {
                difference = blockMean - mean;
                (deviations[row], mean) = (Scales[row] * difference, mean + (_shares[row] * difference));
            }
        }
    }

    /// <summary>Dᵀa, which sums to 0: the steps of <see cref="Apply"/> in reverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ApplyTransposed(double[] deviations)
    {
        var values = new double[deviations.Length];
        double mean = 0, blockMean = 0;
        for (var row = values.Length - 1; row >= 0; row--)
        {
            if (EndsBlock(row))
            {
                blockMean = (Scales[row] * deviations[row]) + (_shares[row] * mean);
                mean -= blockMean;
            }

            values[row] = isTied[row] ? (Scales[row - 1] * deviations[row - 1]) + (_shares[row - 1] * blockMean) : blockMean;
            blockMean -= values[row];
        }

        return values;
    }

    private bool IsTied(int row) => isTied[row];

    private bool EndsBlock(int row) => row + 1 == isTied.Length || !isTied[row + 1];

    private sealed class Writer(RowDeviations deviations, int[] columns, DenseMatrix batch, Action<DenseMatrix, int> take)
    {
        private readonly double[] _mean = new double[columns.Length];
        private readonly double[] _blockMean = new double[columns.Length];
        private readonly double[] _gathered = new double[columns.Length];
        private readonly bool _hasGaps = columns.Length > 0 && columns[^1] >= columns.Length;
        private int _row;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> row)
        {
            for (var column = 0; _hasGaps && column < columns.Length; column++)
            {
                _gathered[column] = row[columns[column]];
            }

            row = _hasGaps ? _gathered : row[..columns.Length];
            var (joinsBlock, endsBlock) = (deviations.IsTied(_row), deviations.EndsBlock(_row));
            if (joinsBlock)
            {
                Emit(_row - 1, row, _blockMean);
            }
            else if (!endsBlock)
            {
                row.CopyTo(_blockMean);
            }

            if (endsBlock)
            {
                Emit(_row, joinsBlock ? _blockMean : row, _mean);
            }

            _row++;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Emit(int deviation, ReadOnlySpan<double> added, double[] mean)
        {
            var place = deviation % Workspace.BatchRows;
            if (place == 0)
            {
                batch.Resize(Math.Min(Workspace.BatchRows, deviations.Scales.Length - deviation), columns.Length);
            }

            var difference = batch.Row(place);
            added.CopyTo(difference);
            Vectors.AddScaled(-1, mean, difference);
            Vectors.AddScaled(deviations._shares[deviation], difference, mean);
            if (place == batch.Rows - 1)
            {
                take(batch, deviation - place);
            }
        }
    }
}
