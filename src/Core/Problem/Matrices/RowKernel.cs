using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// K = XXᵀ for some rows of a dataset that is stored by columns, over the columns that are not kept. Their means and scales are
/// those of all rows, so one kernel serves every fold, and it knows nothing of the response.
/// </summary>
internal sealed class RowKernel
{
    /// <summary>With a value in fewer than one of so many rows, a column's own pairs cost less than a rank update.</summary>
    private const int Sparsity = 8;

    private const int TileHeight = 24;

    private static readonly ConditionalWeakTable<Dataset, Shared> OfDatasets = [];

    /// <summary>The lower triangle is never written, and so takes no memory.</summary>
    private readonly DenseMatrix _upper = new(startsAtZero: false);

    /// <param name="store">The columns.</param>
    /// <param name="rows">In ascending order.</param>
    /// <param name="standardize">Whether the columns are scaled.</param>
    /// <param name="workspace">Lends idle cores.</param>
    public RowKernel(ColumnStore store, int[] rows, bool standardize, Workspace workspace)
    {
        var (header, groups) = (store.Dataset.Header, store.Dataset.Groups);
        (Places, Scales) = (new int[header.RowCount], new double[groups.Columns]);
        Array.Fill(Places, -1);
        foreach (var (place, row) in rows.Index())
        {
            Places[row] = place;
        }

        foreach (var column in groups.Droppable.SelectMany(group => Enumerable.Range(groups.Start(group), groups.Size(group))))
        {
            Scales[column] = header.Variances[column] == 0 ? 0 : standardize ? 1 / Math.Sqrt(header.Variances[column]) : 1;
        }

        _upper.ResizeSquare(rows.Length);
        for (var row = 0; row < rows.Length; row++)
        {
            // A rank update also writes the rest of a tile on the diagonal.
            _upper.RowsFrom(row)[Math.Max(0, row - TileHeight).._upper.Stride].Clear();
        }

        Sum(store, rows, workspace);
        Centre(Array.ConvertAll(rows, row => store.Weights[row]));
    }

    public int Size => _upper.Rows;

    /// <summary>For each row of the dataset, its place in the kernel, or −1.</summary>
    public int[] Places { get; }

    /// <summary>What multiplies each column; 0 for one that is kept or constant.</summary>
    public double[] Scales { get; }

    /// <summary>That of all rows. The first slot to ask makes it, with the cores of those that wait for it.</summary>
    public static RowKernel OfAllRows(ColumnStore store, bool standardize, Workspace workspace)
    {
        var shared = OfDatasets.GetOrCreateValue(store.Dataset);
        workspace.Cores.Vacate();
        try
        {
            while (!shared.Gate.TryEnter(millisecondsTimeout: 100))
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            workspace.Cores.Occupy();
        }

        try
        {
            return shared.Kernels[standardize ? 1 : 0] ??=
                new(store, [.. Enumerable.Range(0, store.Weights.Length)], standardize, workspace);
        }
        finally
        {
            shared.Gate.Exit();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRow(int place, double[] target)
    {
        var stride = _upper.Stride;
        var column = _upper.Values[place..];
        for (var row = 0; row < place; row++)
        {
            target[row] = column[row * stride];
        }

        _upper.UpperRow(place).CopyTo(target.AsSpan(place));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(ColumnStore store, int[] rows, Workspace workspace)
    {
        var (batch, scales) = (workspace.Batch.Resize(Workspace.BatchRows, rows.Length), new List<double>());
        var (scratch, values) = (new Column(), new double[Places.Length]);
        for (var column = 0; column < Scales.Length; column++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (Scales[column] > 0 && store.IsSparse(column) && (long)store.Read(column, scratch).Rows.Length * Sparsity < values.Length)
            {
                AddPairs(scratch, Scales[column]);
            }
            else if (Scales[column] > 0)
            {
                store.ReadCentred(column, 0, values, scratch);
                var target = batch.Row(scales.Count);
                for (var place = 0; place < rows.Length; place++)
                {
                    target[place] = values[rows[place]];
                }

                scales.Add(Scales[column]);
            }

            if (scales.Count == Workspace.BatchRows || (scales.Count > 0 && column == Scales.Length - 1))
            {
                batch.Truncate(scales.Count, rows.Length);
                workspace.RankUpdate.Add(_upper, batch, [.. scales]);
                scales.Clear();
            }
        }
    }

    /// <summary>It adds the column as it is stored, and leaves its mean to <see cref="Centre"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPairs(Column column, double scale)
    {
        var rows = column.Rows;
        var values = column.Values;
        var count = 0;
        for (var entry = 0; entry < rows.Length; entry++)
        {
            if (Places[rows[entry]] is >= 0 and var place)
            {
                (rows[count], values[count]) = (place, scale * values[entry]);
                count++;
            }
        }

        for (var first = 0; first < count; first++)
        {
            for (var second = first; second < count; second++)
            {
                _upper[Math.Min(rows[first], rows[second]), Math.Max(rows[first], rows[second])] += values[first] * values[second];
            }
        }
    }

    private void Centre(double[] weights)
    {
        var (total, means) = (weights.Sum(), new double[weights.Length]);
        weights = Array.ConvertAll(weights, weight => weight / total);
        var entries = new double[Size];
        for (var row = 0; row < Size; row++)
        {
            ReadRow(row, entries);
            means[row] = Vectors.Dot(entries, weights);
        }

        var grand = Vectors.Dot(means, weights);
        for (var row = 0; row < means.Length; row++)
        {
            Vectors.AddScaled(-1, means.AsSpan(row), _upper.UpperRow(row));
            Vectors.Shift(_upper.UpperRow(row), grand - means[row]);
        }
    }

    private sealed class Shared
    {
        public Lock Gate { get; } = new();

        /// <summary>Without and with standardising, as a comparison may ask for both.</summary>
        public RowKernel?[] Kernels { get; } = new RowKernel?[2];
    }
}
