using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>
/// A likelihood's curvature as a sum of squares, −ℓ″ = Σ s²δδᵀ, with one deviation δ for each row. As in Welford's update of a
/// variance, δ is a row less the weighted mean of the rows before it. Tied rows are first compared among themselves, and then
/// their mean with that of the rows before them. So even Cox's curvature takes one rank update, and never a subtraction.
/// Where running means cannot give the curvature, some rows have <see cref="PairedDeviations"/> instead.
/// </summary>
/// <param name="isTied">For each row, whether it is tied with the row before.</param>
internal sealed class RowDeviations(bool[] isTied)
{
    /// <summary>Keeps a working response finite where a fit is wrong with near certainty.</summary>
    private const double LeastWeight = 1e-100;

    /// <summary>For each deviation, how far it moves the mean.</summary>
    private readonly double[] _shares = new double[isTied.Length];

    private readonly double[] _scales = new double[isTied.Length];

    /// <summary>By their first rows.</summary>
    private readonly Dictionary<int, PairedDeviations> _paired = [];

    /// <summary>For each deviation, s.</summary>
    public double[] Scales => Paired()._scales;

    /// <summary>
    /// Set where rows have start times. Their deviations cost the cube of a stratum's rows, and so are found only on first use, which
    /// suits designs with more columns than rows. Any other takes a <see cref="RiskSetSweep"/> of these.
    /// </summary>
    public Hazards? Hazards { get; private set; }

    /// <summary>Numbers that move as the scales do, and cost nothing.</summary>
    public double[] RoughScales => Hazards is null ? _scales : Array.ConvertAll(RowCurvatures, Math.Sqrt);

    /// <summary>For each row, its weight in the curvature before any centring.</summary>
    public double[] RowCurvatures { get; } = new double[isTied.Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int deviation, double share, double squaredScale) =>
        (_shares[deviation], _scales[deviation]) = (share, Math.Sqrt(squaredScale));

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

    /// <summary>For rows whose curvature is their scatter about their own mean, weighted by <see cref="RowCurvatures"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OfScatter(int start, int end)
    {
        double before = 0;
        for (var row = start; row < end; before += RowCurvatures[row++])
        {
            var share = before > 0 ? RowCurvatures[row] / (before + RowCurvatures[row]) : 1;
            Set(row, share, before * share);
        }
    }

    /// <summary>For the rows from <paramref name="start"/> on, given the weights of their pairs, which it takes over.</summary>
    public void OfPairs(int start, double[][] pairs) => _paired[start] = new PairedDeviations(start, pairs, _scales);

    /// <summary>For rows with start times.</summary>
    public Hazards OfRiskSets(RiskSets sets, double[] links)
    {
        _paired.Clear();
        (Hazards ??= new(sets)).At(links).Expected(RowCurvatures);
        return Hazards;
    }

    /// <summary>The working residuals: the u with Σ u s δ = Σ r x, for residuals r that sum to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] WorkingResiduals(double[] residuals)
    {
        var working = new double[residuals.Length];
        double all = 0, block = 0;
        void Emit(int deviation, double added, double sum) =>
            working[deviation] = _scales[deviation] > 0 ? (added - (_shares[deviation] * sum)) / _scales[deviation] : 0;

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

        foreach (var paired in Paired()._paired.Values)
        {
            paired.WriteWorkingResiduals(residuals, working, _scales);
        }

        return working;
    }

    /// <summary>Takes a pass, and hands on the deviations of some columns in batches, each with the place of its first.</summary>
    public void Write(RowBatches rows, int[] columns, DenseMatrix batch, Action<DenseMatrix, int> take)
    {
        var writer = new Writer(Paired(), columns, batch, take);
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
        var (writer, values) = (new Writer(Paired(), [.. Enumerable.Range(0, width)], batch, take), new double[width]);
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
                (deviations[row - 1], blockMean) = (_scales[row - 1] * difference, blockMean + (_shares[row - 1] * difference));
            }
            else
            {
                blockMean = values[row];
            }

            if (EndsBlock(row))
            {
                difference = blockMean - mean;
                (deviations[row], mean) = (_scales[row] * difference, mean + (_shares[row] * difference));
            }
        }

        foreach (var paired in Paired()._paired.Values)
        {
            paired.Apply(values, deviations, _scales);
        }
    }

    /// <summary>Dᵀa, which sums to 0: the steps of <see cref="Apply"/> in reverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ApplyTransposed(double[] deviations)
    {
        double[] values = new double[deviations.Length], running = Paired()._paired.Count == 0 ? deviations : [.. deviations];
        foreach (var paired in _paired.Values)
        {
            running.AsSpan(paired.Rows).Clear();
        }

        double mean = 0, blockMean = 0;
        for (var row = values.Length - 1; row >= 0; row--)
        {
            if (EndsBlock(row))
            {
                blockMean = (_scales[row] * running[row]) + (_shares[row] * mean);
                mean -= blockMean;
            }

            values[row] = isTied[row] ? (_scales[row - 1] * deviations[row - 1]) + (_shares[row - 1] * blockMean) : blockMean;
            blockMean -= values[row];
        }

        foreach (var paired in _paired.Values)
        {
            paired.ApplyTransposed(deviations, values, _scales);
        }

        return values;
    }

    private RowDeviations Paired()
    {
        foreach (var (start, end) in Hazards is not null && _paired.Count == 0 ? Hazards.Sets.Strata : [])
        {
            OfPairs(start, Hazards!.Pairs(start, end));
        }

        return this;
    }

    private bool IsTied(int row) => isTied[row];

    private bool EndsBlock(int row) => row + 1 == isTied.Length || !isTied[row + 1];

    private sealed class Writer(RowDeviations deviations, int[] columns, DenseMatrix batch, Action<DenseMatrix, int> take)
    {
        private readonly double[] _mean = new double[columns.Length];
        private readonly double[] _blockMean = new double[columns.Length];
        private readonly double[] _gathered = new double[columns.Length];
        private readonly bool _hasGaps = columns.Length > 0 && columns[^1] >= columns.Length;
        private readonly bool _hasPairs = deviations._paired.Count > 0;
        private PairedDeviations? _paired;
        private DenseMatrix? _pairedRows;
        private int _row;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> row)
        {
            for (var column = 0; _hasGaps && column < columns.Length; column++)
            {
                _gathered[column] = row[columns[column]];
            }

            row = _hasGaps ? _gathered : row[..columns.Length];
            if (_hasPairs && TryAddPaired(row))
            {
                return;
            }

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

        private bool TryAddPaired(ReadOnlySpan<double> row)
        {
            if (deviations._paired.TryGetValue(_row, out var next))
            {
                (_paired, _pairedRows) = (next, (_pairedRows ?? new()).Resize(next.Count, columns.Length));
            }

            if (_paired is null || _row >= _paired.Rows.End.Value)
            {
                return false;
            }

            var weights = _paired.MeanOf(_row);
            row.CopyTo(_pairedRows!.Row(weights.Length));
            Array.Clear(_blockMean);
            Vectors.AddRows(_pairedRows.Values, _pairedRows.Stride, weights, _blockMean);
            Emit(_row++, row, _blockMean);
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Emit(int deviation, ReadOnlySpan<double> added, double[] mean)
        {
            var place = deviation % Workspace.BatchRows;
            if (place == 0)
            {
                batch.Resize(Math.Min(Workspace.BatchRows, deviations._scales.Length - deviation), columns.Length);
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
