using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// Rows whose columns are mostly dummies, or products with dummies. Those keep only their values that are not 0, so a factor costs
/// one value for each row, however many levels it has. Columns that are not in the model are not kept at all, and their products are
/// of no use.
/// </summary>
internal sealed class SparseRows : IRowProducts
{
    private const int FewestRows = 2000, FewestColumns = 32, SampledRows = 256;

    /// <summary>A value of a sparse column costs about as much as ten of a dense one.</summary>
    private const double DensestShare = 0.1;

    private readonly int[] _denseColumns;
    private readonly int[] _sparseColumns;
    private readonly bool[] _isSparse;

    /// <summary>For each sparse column, what a stored row holds in the place of 0. It is 0 for the other columns.</summary>
    private readonly double[] _zeros;

    private readonly Reusable<DenseMatrix>.Lease _denseValues;
    private readonly RowBatches _dense;
    private readonly int[] _starts;
    private readonly int[] _disjointGroups;
    private readonly List<int> _columns = [];
    private readonly List<double> _values = [];

    private SparseRows(DesignMatrix matrix, int[] rows, int[] sparseColumns, int[] denseColumns, Workspace workspace)
    {
        var width = matrix.Dataset.Width;
        (_sparseColumns, _denseColumns, _zeros) = (sparseColumns, [.. denseColumns, width - 2, width - 1], new double[width]);
        _isSparse = [.. Enumerable.Range(0, width).Select(column => Array.BinarySearch(sparseColumns, column) >= 0)];
        Array.ForEach(sparseColumns, column => _zeros[column] = -matrix.Dataset.Header.Means[column]);
        (_denseValues, _starts) = (workspace.DenseColumns.Take(), new int[rows.Length + 1]);
        _denseValues.Value.Resize(rows.Length, _denseColumns.Length);
        _dense = RowBatches.Over(_denseValues, workspace);

        // Rows in order can be read a few at a time from any storage.
        var isInOrder = rows.Zip(rows.Skip(1)).All(pair => pair.First < pair.Second);
        var (batch, step) = (workspace.Batch, Math.Max(1, Math.Min(matrix.ValuesPerRead, isInOrder ? 1 << 20 : int.MaxValue) / width));
        for (var first = 0; first < rows.Length; first += step)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            matrix.ReadUnweighted(rows.AsSpan(first, Math.Min(step, rows.Length - first)), batch);
            Take(batch, first);
        }

        var groups = matrix.Dataset.Groups;
        _disjointGroups = [.. Enumerable.Range(0, groups.Count).Where(group => IsDisjoint(groups, group))];
    }

    private int Count => _starts.Length - 1;

    /// <summary>Null unless most columns are sparse in a sample of the rows or are not included, and the rest fits in memory.</summary>
    public static SparseRows? TryOf(DesignMatrix matrix, int[] rows, Workspace workspace, Func<int, bool>? includes = null)
    {
        var (means, groups, columns) = (matrix.Dataset.Header.Means, matrix.Dataset.Groups, matrix.Dataset.Groups.Columns);
        if (rows.Length < Math.Max(FewestRows, 2 * columns) || columns < FewestColumns)
        {
            return null;
        }

        var sample = new DenseMatrix();
        matrix.ReadUnweighted([.. Enumerable.Range(0, SampledRows).Select(place => rows[(long)place * rows.Length / SampledRows])], sample);
        double[] shares = [.. Enumerable.Range(0, columns).Select(column =>
            Enumerable.Range(0, SampledRows).Count(row => sample[row, column] != -means[column]) / (double)SampledRows)];

        // A large factor stays whole, with its common levels, so that its columns can be seen to be disjoint.
        var isFactor = groups.PerColumn<bool>([.. Enumerable.Range(0, groups.Count).Select(group =>
            groups.Size(group) >= DisjointColumns.Fewest && groups.Part<double>(shares, group).ToArray().Sum() <= 1)]);
        var isSparse = Enumerable.Range(0, groups.Count).Where(includes ?? (_ => true))
            .SelectMany(group => Enumerable.Range(groups.Start(group), groups.Size(group)))
            .ToLookup(column => shares[column] <= DensestShare || isFactor[column]);
        int[] sparse = [.. isSparse[true]], dense = [.. isSparse[false]];
        var values = (double)rows.Length * (dense.Length + 2 + (2 * sparse.Sum(column => shares[column])));
        return 2 * dense.Length <= columns && values <= RowBatches.MostValues ? new(matrix, rows, sparse, dense, workspace) : null;
    }

    public void Multiply(IReadOnlyList<double[]> thetas, IReadOnlyList<double[]> products)
    {
        double[] OfDense(double[] theta)
        {
            var part = Array.ConvertAll(_denseColumns, column => theta[column]);
            part[StoredRow.Constant] += Vectors.Dot(_zeros, theta);
            return part;
        }

        _dense.Multiply([.. thetas.Select(OfDense)], products);
        foreach (var (theta, product) in thetas.Zip(products).Where(pair => _sparseColumns.Any(column => pair.First[column] != 0)))
        {
            AddProducts(theta, product);
        }
    }

    public double[][] Sum(IReadOnlyList<double[]> weights) => [.. _dense.Sum(weights).Zip(weights, (dense, factors) =>
    {
        var sums = Widen(dense, SumValues(factors, squares: false));
        Vectors.AddScaled(dense[StoredRow.Constant], _zeros, sums);
        return sums;
    })];

    public (double[] Sums, double[] Squares) Marginals(double[] weights)
    {
        var dense = _dense.Marginals(weights);
        var (sums, squares) = (Widen(dense.Sums, SumValues(weights, false)), Widen(dense.Squares, SumValues(weights, true)));
        foreach (var column in _sparseColumns)
        {
            var shift = _zeros[column] * sums[StoredRow.Constant];
            squares[column] += _zeros[column] * ((2 * sums[column]) + shift);
            sums[column] += shift;
        }

        return (sums, squares);
    }

    public void Moments(double[] weights, DenseMatrix target)
    {
        var (width, dense) = (_zeros.Length, new DenseMatrix());
        _dense.Moments(weights, dense);
        var mixed = SumPairs(weights, target.ResizeSquare(width).Clear());
        foreach (var (place, column) in _denseColumns.Index())
        {
            foreach (var other in _sparseColumns)
            {
                target[Math.Min(column, other), Math.Max(column, other)] = mixed[other, place];
            }

            for (var later = place; later < _denseColumns.Length; later++)
            {
                target[column, _denseColumns[later]] = dense[place, later];
            }
        }

        // With the zeros z and the sums s, the stored rows have the moments M + zsᵀ + (s + Wz)zᵀ.
        double[] sums = [.. Enumerable.Range(0, width).Select(column => target[column, width - 1])];
        for (var row = 0; row < width; row++)
        {
            Vectors.AddScaled(_zeros[row], sums.AsSpan(row), target.UpperRow(row));
            Vectors.AddScaled(sums[row] + (sums[StoredRow.Constant] * _zeros[row]), _zeros.AsSpan(row), target.UpperRow(row));
        }
    }

    /// <summary>The large groups of which no row has two columns, as they are in the centred and scaled moments.</summary>
    public DisjointColumns[] Disjoint(double[] weights, Scaling scaling)
    {
        if (_disjointGroups is [])
        {
            return [];
        }

        var (sums, squares, root) = (SumValues(weights, squares: false), SumValues(weights, squares: true), Math.Sqrt(weights.Sum()));
        DisjointColumns Of(int group)
        {
            var start = scaling.Groups.Start(group);
            var columns = scaling.SourceColumns.Zip(scaling.Multipliers).Skip(start).Take(scaling.Groups.Size(group)).ToList();
            return new(
                start, [.. columns.Select(column => squares[column.First] * column.Second * column.Second)],
                [.. columns.Select(column => sums[column.First] * column.Second / root)]);
        }

        return [.. _disjointGroups.Select(group => Array.IndexOf(scaling.SourceGroups, group)).Where(group => group >= 0).Select(Of)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsDisjoint(GroupLayout groups, int group)
    {
        var (start, end) = (groups.Start(group), groups.Start(group) + groups.Size(group));
        var isDisjoint = end - start >= DisjointColumns.Fewest && !_isSparse.AsSpan(start..end).Contains(false);
        for (var row = 0; isDisjoint && row < Count; row++)
        {
            // A row's columns ascend, so two of one group would be neighbours.
            for (var entry = _starts[row] + 1; entry < _starts[row + 1]; entry++)
            {
                isDisjoint &= _columns[entry - 1] < start || _columns[entry] >= end;
            }
        }

        return isDisjoint;
    }

    private double[] Widen(double[] dense, double[] sparse)
    {
        _denseColumns.Index().ToList().ForEach(column => sparse[column.Item] = dense[column.Index]);
        return sparse;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(DenseMatrix batch, int first)
    {
        var zeroBits = MemoryMarshal.Cast<double, long>(_zeros.AsSpan());
        var (start, end) = _sparseColumns is [] ? (0, 0) : (_sparseColumns[0], _sparseColumns[^1] + 1);
        for (var row = 0; row < batch.Rows; row++)
        {
            Span<double> source = batch.Row(row), dense = _denseValues.Value.Row(first + row);
            for (var place = 0; place < dense.Length; place++)
            {
                (dense[place], source[_denseColumns[place]]) = (source[_denseColumns[place]], 0);
            }

            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(source[..end]);
            for (var column = start; (column += bits[column..].CommonPrefixLength(zeroBits[column..])) < end; column++)
            {
                if (_isSparse[column] && source[column] != _zeros[column])
                {
                    _columns.Add(column);
                    _values.Add(source[column] - _zeros[column]);
                }
            }

            _starts[first + row + 1] = _columns.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(double[] theta, double[] products)
    {
        ReadOnlySpan<int> columns = CollectionsMarshal.AsSpan(_columns);
        ReadOnlySpan<double> values = CollectionsMarshal.AsSpan(_values);
        for (int row = 0, entry = 0; row < Count; row++)
        {
            double sum = 0;
            for (var end = _starts[row + 1]; entry < end; entry++)
            {
                sum += values[entry] * theta[columns[entry]];
            }

            products[row] += sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SumValues(double[] weights, bool squares)
    {
        ReadOnlySpan<int> columns = CollectionsMarshal.AsSpan(_columns);
        ReadOnlySpan<double> values = CollectionsMarshal.AsSpan(_values);
        var sums = new double[_zeros.Length];
        for (int row = 0, entry = 0; row < Count; row++)
        {
            for (var (end, weight) = (_starts[row + 1], weights[row]); entry < end; entry++)
            {
                sums[columns[entry]] += weight * values[entry] * (squares ? values[entry] : 1);
            }
        }

        return sums;
    }

    /// <summary>Adds the products of two sparse columns to the target, and returns those of each with the dense ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix SumPairs(double[] weights, DenseMatrix target)
    {
        ReadOnlySpan<int> columns = CollectionsMarshal.AsSpan(_columns);
        ReadOnlySpan<double> values = CollectionsMarshal.AsSpan(_values);
        var (mixed, dense) = (new DenseMatrix().Resize(_zeros.Length, _denseColumns.Length).Clear(), _denseValues.Value);
        for (int row = 0, entry = 0; row < Count; row++)
        {
            for (var end = _starts[row + 1]; entry < end; entry++)
            {
                var factor = weights[row] * values[entry];
                var sums = target.Row(columns[entry]);
                Vectors.AddScaled(factor, dense.Row(row), mixed.Row(columns[entry]));
                for (var other = entry; other < end; other++)
                {
                    sums[columns[other]] += factor * values[other];
                }
            }
        }

        return mixed;
    }
}
