using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// Some rows of a design in a given order, for many passes. They are held in memory where they fit, and else read afresh in
/// each pass. A row is (x − x̄, y − ȳ, 1), with no weight in it.
/// </summary>
/// <param name="count">Of the rows.</param>
/// <param name="width">Of a row.</param>
/// <param name="read">Given the first row and a count, shapes and fills a matrix.</param>
/// <param name="valuesPerRead">Where the rows are not held.</param>
/// <param name="buffer">Holds them.</param>
/// <param name="workspace">Lends idle cores.</param>
internal sealed class RowBatches(
    int count, int width, Action<int, int, DenseMatrix> read, int valuesPerRead, Reusable<DenseMatrix>.Lease buffer, Workspace workspace)
    : IRowProducts
{
    /// <summary>Rows are held between passes up to this many values, which take 256 MB.</summary>
    public const int MostValues = 32 << 20;

    /// <summary>Cores share a pass in parts of so many rows. Each part has its own sums, so the bits do not depend on the cores.</summary>
    private const int PartRows = 4096;

    /// <summary>The parts of a sum of moments, each of which ends with adding a whole matrix.</summary>
    private const int MostShares = 32;

    /// <summary>So many rows stay in the cache while they meet several vectors.</summary>
    private const int ChunkRows = 64;

    /// <summary>Fewer vectors or rows gain nothing from a product of matrices.</summary>
    private const int ManyVectors = 4, ManyRows = 1024;

    private static readonly int[] Consecutive = [.. Enumerable.Range(0, ChunkRows)];

    [ThreadStatic]
    private static DenseMatrix? _chunk, _tile;

    [ThreadStatic]
    private static Tuple<DenseMatrix, RankUpdate, DenseMatrix>? _summer;

    private readonly int _batchRows = Math.Max(1, (long)count * width <= MostValues ? count : valuesPerRead / width);

    private int _held = -1;

    public RowBatches(DesignMatrix matrix, int[] rows, Reusable<DenseMatrix>.Lease buffer, Workspace workspace)
        : this(
            rows.Length, matrix.Dataset.Width, (first, length, target) => matrix.ReadUnweighted(rows.AsSpan(first, length), target),
            matrix.ValuesPerRead, buffer, workspace)
    {
    }

    /// <summary>Takes the rows of a batch from <paramref name="offset"/> on, which are those from <paramref name="first"/> on.</summary>
    private delegate void Visitor(DenseMatrix batch, int offset, int first, int length);

    public int Count => count;

    public int Width => width;

    /// <summary>Whether the rows are read in small pieces, each by the core that uses it.</summary>
    public bool ReadsChunks => _batchRows < count && valuesPerRead < MostValues;

    private int PartCount => (count + PartRows - 1) / PartRows;

    /// <summary>The rows of any matrix, where they lie.</summary>
    public static RowBatches Over(Reusable<DenseMatrix>.Lease rows, Workspace workspace) =>
        new(rows.Value.Rows, rows.Value.Columns, (_, _, _) => { }, int.MaxValue, rows, workspace);

    /// <summary>Each batch, with the place of its first row.</summary>
    public IEnumerable<(DenseMatrix Rows, int First)> Pass()
    {
        for (var first = 0; first < count; first += _batchRows)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (_held != first)
            {
                read(_held = first, Math.Min(_batchRows, count - first), buffer.Value);
            }

            yield return (buffer.Value, first);
        }
    }

    public void Multiply(IReadOnlyList<double[]> thetas, IReadOnlyList<double[]> products)
    {
        if (thetas.Count < ManyVectors || count < ManyRows)
        {
            Visit(thetas.Count, (batch, offset, first, length) =>
            {
                for (var index = 0; index < thetas.Count; index++)
                {
                    Vectors.Dots(batch.RowsFrom(offset), batch.Stride, thetas[index], products[index].AsSpan(first, length));
                }
            });
        }
        else
        {
            int[] used = [.. Enumerable.Range(0, width).Where(column => thetas.Any(theta => theta[column] != 0))];
            var slopes = new DenseMatrix().Resize(used.Length, thetas.Count);
            used.Index().ToList().ForEach(column => thetas.Select(theta => theta[column.Item]).ToArray().CopyTo(slopes.Row(column.Index)));
            Visit(thetas.Count, (batch, offset, first, length) =>
            {
                var tile = (_tile ??= new()).Resize(length, thetas.Count).Clear();
                MatrixProduct.Add(batch.RowsFrom(offset), batch.Stride, used, slopes, 0, tile);
                Transpose(tile, products, first);
            });
        }
    }

    public double[][] Sum(IReadOnlyList<double[]> weights) => SumParts(weights.Count, (batch, offset, first, length, sums) =>
    {
        var tile = (_tile ??= new()).Resize(weights.Count, length);
        for (var index = 0; index < weights.Count; index++)
        {
            weights[index].AsSpan(first, length).CopyTo(tile.Row(index));
        }

        if (weights.Count == 1)
        {
            Vectors.AddRows(batch.RowsFrom(offset), batch.Stride, tile.Row(0), sums.Row(0));
            return;
        }

        MatrixProduct.Add(tile.Values, tile.Stride, Consecutive.AsSpan(0, length), batch, offset, sums);
    });

    public (double[] Sums, double[] Squares) Marginals(double[] weights)
    {
        var both = SumParts(2, (batch, offset, first, length, sums) =>
        {
            var squares = (_tile ??= new()).ResizeUnpadded(length, batch.Stride);
            var values = batch.RowsFrom(offset)[..(length * batch.Stride)];
            Vectors.Multiply(values, values, squares.Values);
            Vectors.AddRows(values, batch.Stride, weights.AsSpan(first, length), sums.Row(0));
            Vectors.AddRows(squares.Values, squares.Stride, weights.AsSpan(first, length), sums.Row(1));
        });
        return (both[0], both[1]);
    }

    public void Moments(double[] weights, DenseMatrix target)
    {
        var roots = Array.ConvertAll(weights, Math.Sqrt);
        target.ResizeSquare(width).Clear();
        if (!ReadsChunks)
        {
            foreach (var (batch, first) in Pass())
            {
                workspace.RankUpdate.Add(target, batch, roots.AsSpan(first));
            }

            return;
        }

        // A core that reads and packs its own rows never waits for another. The shares are added in order.
        var (next, turn, shares) = (0, new object(), Math.Min(MostShares, PartCount));
        void AddShare(int share)
        {
            var (sum, update, batch) = _summer ??= new(new(), RankUpdate.Create(CorePool.Alone), new());
            try
            {
                sum.ResizeSquare(width).Clear();
                var end = (int)((long)count * (share + 1) / shares);
                for (var first = (int)((long)count * share / shares); first < end; first += Workspace.BatchRows / 2)
                {
                    workspace.Cancellation.ThrowIfCancellationRequested();
                    read(first, Math.Min(Workspace.BatchRows / 2, end - first), batch);
                    update.Add(sum, batch, roots.AsSpan(first));
                }
            }
            finally
            {
                lock (turn)
                {
                    while (next < share)
                    {
                        Monitor.Wait(turn);
                    }

                    target.AddUpper(1, sum);
                    next++;
                    Monitor.PulseAll(turn);
                }
            }
        }

        workspace.Cores.Run(AddShare, shares, (double)count * width * width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(DenseMatrix tile, IReadOnlyList<double[]> products, int first)
    {
        var (stride, rows) = (tile.Stride, tile.Rows);
        for (var index = 0; index < tile.Columns; index++)
        {
            Span<double> source = tile.Values[index..], target = products[index].AsSpan(first, rows);
            for (var row = 0; row < target.Length; row++)
            {
                target[row] = source[row * stride];
            }
        }
    }

    private double[][] SumParts(int vectors, Action<DenseMatrix, int, int, int, DenseMatrix> add)
    {
        DenseMatrix[] parts = [.. Enumerable.Range(0, PartCount).Select(_ => new DenseMatrix().Resize(vectors, width).Clear())];
        Visit(vectors, (batch, offset, first, length) => add(batch, offset, first, length, parts[first / PartRows]));
        double[][] sums = [.. Enumerable.Range(0, vectors).Select(_ => new double[width])];
        foreach (var (index, sum) in sums.Index())
        {
            Array.ForEach(parts, part => Vectors.AddScaled(1, part.Row(index), sum));
        }

        return sums;
    }

    /// <summary>Shows every row once, in chunks that lie within one part, and each part's in order.</summary>
    private void Visit(int vectors, Visitor visit)
    {
        foreach (var (batch, start) in ReadsChunks ? [(buffer.Value, 0)] : Pass())
        {
            var end = ReadsChunks ? count : start + batch.Rows;
            void VisitPart(int part)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                var last = Math.Min(end, ((start / PartRows) + part + 1) * PartRows);
                for (var first = Math.Max(start, ((start / PartRows) + part) * PartRows); first < last; first += ChunkRows)
                {
                    var length = Math.Min(ChunkRows, last - first);
                    if (ReadsChunks)
                    {
                        read(first, length, _chunk ??= new());
                    }

                    visit(ReadsChunks ? _chunk! : batch, ReadsChunks ? 0 : first - start, first, length);
                }
            }

            // Fetching a value takes about as long as 40 flops.
            var flops = (double)(end - start) * width * (40 + (2 * vectors));
            workspace.Cores.Run(VisitPart, ((end - 1) / PartRows) - (start / PartRows) + 1, flops);
        }
    }
}
