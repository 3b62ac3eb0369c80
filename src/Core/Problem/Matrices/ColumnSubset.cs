using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Some groups of a dataset that is stored by columns, as if they were all that it had.</summary>
internal sealed class ColumnSubset : MomentMatrix
{
    private readonly ColumnStore _store;
    private readonly int[] _groups;

    /// <summary>The stored columns, with the response after them.</summary>
    private readonly int[] _columns;

    private readonly DenseMatrix _sums = new();
    private int[] _summedRows = [];
    private SolvedCycles? _solved;

    private ColumnSubset(ColumnStore store, int[] groups, int[] columns, DatasetHeader header)
        : base(new Dataset(store.Dataset.Store, header)) => (_store, _groups, _columns) = (store, groups, columns);

    /// <summary>As the whole design numbers them.</summary>
    public int[] Groups => _groups;

    /// <summary>A read of rows that are not in order takes whole columns.</summary>
    public override int ValuesPerRead => RowBatches.MostValues;

    protected override int MostHeldOutAsRows => 0;

    /// <summary>The groups must be in ascending order.</summary>
    public static ColumnSubset Of(ColumnStore store, int[] groups)
    {
        var (all, layout) = (store.Dataset.Header, store.Dataset.Groups);
        int[] columns = [.. groups.SelectMany(group => Enumerable.Range(layout.Start(group), layout.Size(group))), layout.Columns];
        return new(store, groups, columns, all with
        {
            Groups = new GroupLayout(Array.ConvertAll(groups, layout.Size), Array.ConvertAll(groups, layout.IsKept)),
            Means = Array.ConvertAll(columns, column => all.Means[column]),
            Variances = Array.ConvertAll(columns, column => all.Variances[column]),
        });
    }

    public override int SourceGroup(int group) => _groups[group];

    public override int SourceColumn(int column) => _columns[column];

    /// <summary>A cache line's worth of columns at a time, so that each line of the target is written once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ReadUnweighted(ReadOnlySpan<int> rows, DenseMatrix target)
    {
        int[] wanted = [.. rows];
        var start = wanted.Min() / 4 * 4;
        var (columns, scratch) = (new DenseMatrix().Resize(AlignedBuffer.Line, wanted.Max() + 1 - start), new Column());
        target.Resize(rows.Length, Dataset.Width);
        for (var first = 0; first < Dataset.Width; first += AlignedBuffer.Line)
        {
            var count = Math.Min(AlignedBuffer.Line, Dataset.Width - first);
            for (var column = first; column < first + count; column++)
            {
                if (column < _columns.Length)
                {
                    _store.ReadCentred(_columns[column], start, columns.Row(column - first), scratch);
                }
                else
                {
                    columns.Row(column - first).Fill(1);
                }
            }

            var values = columns.Values;
            for (var row = 0; row < rows.Length; row++)
            {
                var cells = target.Row(row).Slice(first, count);
                for (var column = 0; column < cells.Length; column++)
                {
                    cells[column] = values[(column * columns.Stride) + rows[row] - start];
                }
            }
        }
    }

    /// <summary>For each row, the fit less the response, for a θ from <see cref="Scaling.Unscale"/>.</summary>
    public double[] Residuals(double[] theta)
    {
        var (residuals, scratch) = (new double[_store.Weights.Length], new Column());
        Array.Fill(
            residuals, theta[StoredRow.Constant] - _columns.Select((source, column) => theta[column] * _store.Shift(source)).Sum());
        foreach (var (column, source) in _columns.Index())
        {
            _store.Read(source, scratch).AddTo(theta[column], residuals);
        }

        return residuals;
    }

    /// <summary>
    /// The sum of squares, about their mean, of what some columns add to the fit on the last training set. Over all columns and
    /// the response, that is the residuals'.
    /// </summary>
    public double SumOfSquares(double[] theta, int start, int count)
    {
        double squares = 0, sum = 0;
        for (var row = start; row < start + count; row++)
        {
            var later = Vectors.Dot(_sums.Row(row)[(row + 1)..(start + count)], theta.AsSpan((row + 1)..(start + count)));
            squares += theta[row] * ((theta[row] * _sums[row, row]) + (2 * later));
            sum += theta[row] * _sums[row, _columns.Length];
        }

        return squares - (sum * sum / _sums[_columns.Length, _columns.Length]);
    }

    /// <summary>Screening always standardises.</summary>
    protected override SolvedCycles? Recall(bool standardize) => standardize ? _solved : null;

    protected override void SumTraining(SplitItems items, HeldOut heldOut, DenseMatrix moments, Workspace workspace)
    {
        // The last round of screening and the fit that follows it have the same training set.
        if (!items.Training.AsSpan().SequenceEqual(_summedRows))
        {
            SumAfresh(_summedRows = items.Training, _sums.ResizeSquare(Dataset.Width).Clear(), null, workspace);
            _solved = new SolvedCycles();
        }

        _sums.Values.CopyTo(moments.ResizeSquare(Dataset.Width).Values);
    }

    /// <summary>Dense columns go through the rank update together, and each sparse one costs only as much as it has values.</summary>
    protected override double[]? SumAfresh(int[] items, DenseMatrix moments, double[]? means, Workspace workspace)
    {
        var isSparse = Enumerable.Range(0, _columns.Length).ToLookup(column => _store.IsSparse(_columns[column]));
        int[] dense = [.. isSparse[false], _columns.Length], sparse = [.. isSparse[true]];
        double[] shifts = [.. _columns.Select((source, column) => _store.Shift(source) + (means?[column] ?? 0)), 0];
        var sums = SumDense(items, dense, shifts, workspace);
        for (var row = 0; row < dense.Length; row++)
        {
            for (var column = row; column < dense.Length; column++)
            {
                moments[dense[row], dense[column]] = sums[row, column];
            }
        }

        if (sparse.Length > 0)
        {
            SumSparse(_store.WeightsOf(items), sparse, shifts, moments, workspace.Cancellation);
        }

        return means;
    }

    /// <summary>The last of <paramref name="dense"/> is the constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix SumDense(int[] rows, int[] dense, double[] shifts, Workspace workspace)
    {
        var sums = workspace.Square.ResizeSquare(dense.Length).Clear();
        double[] values = new double[Workspace.BatchRows], roots = new double[Workspace.BatchRows];
        for (int first = 0, end = 0; first < rows.Length; first = end)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var start = rows[first] / 4 * 4;
            for (; end < rows.Length && rows[end] < start + values.Length; end++)
            {
                roots[end - first] = Math.Sqrt(_store.Weights[rows[end]]);
            }

            var batch = workspace.Batch.Resize(end - first, dense.Length);
            var stride = batch.Stride;
            for (var column = 0; column < dense.Length; column++)
            {
                if (column < dense.Length - 1)
                {
                    _store.ReadRange(_columns[dense[column]], start, values.AsSpan(0, rows[end - 1] + 1 - start));
                }
                else
                {
                    Array.Fill(values, 1);
                }

                var cells = batch.Values[column..];
                var shift = shifts[dense[column]];
                for (var row = first; row < end; row++)
                {
                    cells[(row - first) * stride] = values[rows[row] - start] - shift;
                }
            }

            workspace.RankUpdate.Add(sums, batch, roots);
        }

        return sums;
    }

    /// <summary>Σw(x − s)(z − t) = Σwxz − tΣwx − sΣw(z − t), for each sparse x and every z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumSparse(double[] weights, int[] sparse, double[] shifts, DenseMatrix moments, CancellationToken cancellation)
    {
        var (loaded, constant) = (Array.ConvertAll(sparse, column => _store.Read(_columns[column], new Column())), _columns.Length);
        var (sums, scratch) = (Array.ConvertAll(loaded, column => column.Dot(weights)), new Column());
        foreach (var (index, column) in sparse.Index())
        {
            moments[column, constant] = sums[index] - (shifts[column] * moments[constant, constant]);
        }

        var (products, vectors) = (new double[sparse.Length], new Column.Scratch(weights.Length));
        foreach (var other in Enumerable.Range(0, constant).Except(sparse))
        {
            cancellation.ThrowIfCancellationRequested();
            _store.Read(_columns[other], scratch).Products(loaded, weights, vectors, products);
            for (var index = 0; index < sparse.Length; index++)
            {
                var column = sparse[index];
                moments[Math.Min(column, other), Math.Max(column, other)] =
                    products[index] - (shifts[other] * sums[index]) - (shifts[column] * moments[other, constant]);
            }
        }

        var (pairs, totals) = (new SparsePairs(loaded, weights), Array.ConvertAll(sparse, column => moments[column, constant]));
        for (var index = 0; index < sparse.Length; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            pairs.Next(products);
            var row = moments.Row(sparse[index]);
            for (var other = index; other < sparse.Length; other++)
            {
                row[sparse[other]] = products[other] - (shifts[sparse[other]] * sums[index]) - (shifts[sparse[index]] * totals[other]);
            }
        }
    }
}
