using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// Makes a <see cref="Dataset"/> in two passes over the observations, one for the means and one for the rest, and never
/// holds the design. Every sum runs in a fixed order, so the bytes do not depend on the number of cores.
/// </summary>
internal sealed class DatasetBuilder(IObservations observations, int cores, CancellationToken cancellation)
{
    /// <summary>Sums of squares of values beyond this range, or within its reciprocal, leave the range of a double.</summary>
    private const double SafeMagnitude = 1e140;

    /// <summary>A round of the second pass holds this many values.</summary>
    private const int ValuesPerRound = 8 << 20;

    private readonly int _width = observations.Groups.Columns + 2;
    private readonly ParallelOptions _parallel = new() { MaxDegreeOfParallelism = cores, CancellationToken = cancellation };

    /// <summary>A Gaussian response is fitted less its offsets.</summary>
    private readonly double[] _response = observations.Offsets is { } offsets
        ? [.. observations.Response.Zip(offsets, (response, offset) => response - offset)]
        : observations.Response;

    /// <summary>Whether the rows hold the weights and the response. Otherwise only <see cref="DatasetHeader.Outcomes"/> does.</summary>
    public bool IsForMoments { get; init; } = true;

    /// <summary>Whether the outcomes are stored even then.</summary>
    public bool KeepsOutcomes { get; init; }

    /// <summary>Gives the weights a mean of 1 over the whole dataset, of which the observations may be a part.</summary>
    public double WeightScale { get; init; } = observations.Weights is { } weights ? weights.Length / weights.Sum() : 1;

    /// <summary>The rows that one call makes: about a megabyte.</summary>
    private int ChunkRows => Math.Clamp((128 << 10) / _width, 64, 2048);

    private int RoundRows => Math.Max(1, ValuesPerRound / _width / ChunkRows) * ChunkRows;

    /// <param name="storage">What to store.</param>
    /// <param name="rows">Deals the rows into folds.</param>
    /// <param name="folds">For <see cref="DatasetStorage.Blocks"/>: the number of folds.</param>
    /// <param name="seed">For <see cref="DatasetStorage.Blocks"/>: decides each row's block.</param>
    /// <param name="describe">Names a column of the design, or the response after the last, in a message.</param>
    public Dataset Build(DatasetStorage storage, Partitioner rows, int folds, long seed, Func<int, string> describe)
    {
        var store = new ByteStore();
        try
        {
            var (blockOfRow, items) = storage == DatasetStorage.Blocks ? rows.DealIntoBlocks(folds, seed) : ([], rows);
            var (means, variances, largest) = storage == DatasetStorage.Columns ? WriteColumns(store) : Summaries(Summarise());
            RefuseExtremeScales(largest, describe);
            (means[^1], variances[^1]) = IsForMoments ? (means[^1], variances[^1]) : (0, 1);
            var dataset = new Dataset(store, new DatasetHeader(storage, observations.RowCount, observations.Groups, items, means, variances)
            {
                Outcomes = !IsForMoments || KeepsOutcomes ? Outcomes.Of(observations) : null,
            });
            if (storage != DatasetStorage.Columns)
            {
                Store(dataset, blockOfRow);
            }

            dataset.Header.AppendTo(store);
            return dataset;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public static void RefuseExtremeScales(IEnumerable<double> sizes, Func<int, string> describe)
    {
        foreach (var (column, largest) in sizes.Index())
        {
            if (largest is not (0 or (> 1 / SafeMagnitude and < SafeMagnitude)))
            {
                throw new InputException(Code.BadValue,
                    $"The values of {describe(column)} reach {largest:G3} in size, beyond what can be squared safely. Rescale them.");
            }
        }
    }

    /// <summary>The first pass.</summary>
    public ColumnSummary Summarise()
    {
        var total = new ColumnSummary(_width - 1);
        for (var first = 0; first < observations.RowCount; first += RoundRows)
        {
            var start = first;
            var rowCount = Math.Min(RoundRows, observations.RowCount - first);
            var parts = new ColumnSummary[(rowCount + ChunkRows - 1) / ChunkRows];
            Parallel.For(0, parts.Length, _parallel, () => new DenseMatrix(), (part, _, chunk) =>
            {
                var firstRow = start + (part * ChunkRows);
                Fill(firstRow, chunk.Resize(Math.Min(ChunkRows, observations.RowCount - firstRow), _width), 0);
                parts[part] = ColumnSummary.Of(chunk, _width - 1, [.. Enumerable.Range(firstRow, chunk.Rows).Select(Weight)]);
                return chunk;
            }, _ => { });
            Array.ForEach(parts, total.Merge);
        }

        return total;
    }

    /// <summary>The second pass, into a dataset whose store is empty.</summary>
    public void Store(Dataset dataset, int[] blockOfRow)
    {
        if (dataset.Storage == DatasetStorage.RowsAlone)
        {
            StoreRows(dataset);
            return;
        }

        var (round, store) = (new DenseMatrix(), dataset.Store);
        var workspace = new Workspace(new CorePool(cores)) { Cancellation = cancellation };
        var total = new DenseMatrix().ResizeSquare(_width).Clear();
        var blocks = dataset.Storage == DatasetStorage.Blocks ? new BlockAccumulator(dataset, blockOfRow, _parallel) : null;
        for (var first = 0; first < observations.RowCount; first += RoundRows)
        {
            FillShifted(first, round.Resize(Math.Min(RoundRows, observations.RowCount - first), _width), dataset.Header.Means);
            if (blocks is not null)
            {
                blocks.Add(round, first);
                continue;
            }

            for (var row = 0; row < round.Rows; row++)
            {
                store.Append<double>(round.Row(row));
            }

            workspace.RankUpdate.Add(total, round);
        }

        if (blocks is not null)
        {
            blocks.Finish();
            new BlockMatrix(dataset).Add(1, Enumerable.Range(0, dataset.Items.ItemCount), total, workspace);
        }

        dataset.WriteTriangle(store.Reserve(dataset.TriangleBytes), total);
    }

    private (double[] Means, double[] Variances, IEnumerable<double> Largest) WriteColumns(ByteStore store)
    {
        var writer = new ColumnWriter(observations, Outcomes.UnitWeights(observations), store);
        writer.Write(_response, cancellation);
        var all = writer.Summaries;
        return ([.. all.Select(column => column.Mean)], [.. all.Select(column => column.Variance)], all.Select(column => column.Largest));
    }

    private static (double[] Means, double[] Variances, IEnumerable<double> Largest) Summaries(ColumnSummary total) =>
        (total.Means, total.Variances(), total.Largest);

    /// <summary>Each core writes its own chunks, and in one piece, which the file system takes far faster than single rows.</summary>
    private void StoreRows(Dataset dataset)
    {
        var (start, count) = (dataset.Store.Reserve(dataset.TotalOffset), observations.RowCount);
        Parallel.For(0, (count + ChunkRows - 1) / ChunkRows, _parallel, () => new DenseMatrix(), (part, _, chunk) =>
        {
            var first = part * ChunkRows;
            FillShifted(first, chunk.ResizeUnpadded(Math.Min(ChunkRows, count - first), _width), 0, dataset.Header.Means);
            dataset.Store.Write<double>(start + ((long)first * _width * sizeof(double)), chunk.Values);
            return chunk;
        }, _ => { });
    }

    private void FillShifted(int firstRow, DenseMatrix round, double[] means) => Parallel.For(
        0, (round.Rows + ChunkRows - 1) / ChunkRows, _parallel, part => FillShifted(firstRow, round, part * ChunkRows, means));

    private void FillShifted(int firstRow, DenseMatrix target, int from, double[] means)
    {
        var end = Fill(firstRow, target, from);
        for (var row = from; row < end; row++)
        {
            var values = target.Row(row);
            Vectors.AddScaled(-1, means, values);
            values[StoredRow.Constant] = 1;
            if (observations.Weights is not null && IsForMoments)
            {
                var root = Math.Sqrt(Weight(firstRow + row));
                foreach (ref var value in values)
                {
                    value *= root;
                }
            }
        }
    }

    /// <summary>Fills one chunk of a matrix whose row 0 is observation <paramref name="firstRow"/>, and returns its end.</summary>
    private int Fill(int firstRow, DenseMatrix target, int from)
    {
        var end = Math.Min(target.Rows, from + ChunkRows);
        observations.Fill(firstRow + from, end - from, target.Values[(from * target.Stride)..(end * target.Stride)], target.Stride);
        for (var row = from; row < end; row++)
        {
            target.Row(row)[StoredRow.Response] = _response[firstRow + row];
        }

        return end;
    }

    private double Weight(int row) => observations.Weights is { } weights ? weights[row] * WeightScale : 1;
}
