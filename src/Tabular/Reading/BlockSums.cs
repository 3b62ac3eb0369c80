using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Gathers the batches' moments in a temporary file, and adds them in the batches' order, however they came.</summary>
internal sealed class BlockSums : IDisposable
{
    /// <summary>Small enough that a few in flight cost the coordinator little memory.</summary>
    public const int SliceBytes = 1 << 20;

    private const int SummedValues = 8192;

    private readonly ByteStore _received = new(memoryMegabytes: 0);
    private readonly int _batches;

    public BlockSums(int batches, long bytesEach)
    {
        (_batches, BytesEach) = (batches, bytesEach);
        _received.Reserve(batches * bytesEach);
    }

    public long BytesEach { get; }

    public int Slices => (int)((BytesEach + SliceBytes - 1) / SliceBytes);

    public static long BytesFor(long blocks, long columns) => blocks * (columns + 2) * (columns + 3) / 2 * sizeof(double);

    public void Add(int batch, long offset, byte[] slice) => _received.Write<byte>((batch * BytesEach) + offset, slice);

    public Dataset ToDataset(DatasetHeader header)
    {
        // A coordinator without slots only passes these bytes on.
        var dataset = new Dataset(new ByteStore(memoryMegabytes: 0), header);
        double[] total = new double[SummedValues], own = new double[SummedValues];
        for (long offset = 0; offset < BytesEach; offset += SummedValues * sizeof(double))
        {
            var count = (int)Math.Min(SummedValues, (BytesEach - offset) / sizeof(double));
            Array.Clear(total);
            for (var batch = 0; batch < _batches; batch++)
            {
                _received.Read((batch * BytesEach) + offset, own.AsSpan(0, count));
                Vectors.AddScaled(1, own, total);
            }

            dataset.Store.Append<double>(total.AsSpan(0, count));
        }

        var moments = new DenseMatrix().ResizeSquare(dataset.Width).Clear();
        new BlockMatrix(dataset).Add(1, Enumerable.Range(0, header.Items.ItemCount), moments, new Workspace(CorePool.Alone));
        dataset.WriteTriangle(dataset.Store.Reserve(dataset.TriangleBytes), moments);
        header.AppendTo(dataset.Store);
        return dataset;
    }

    public void Dispose() => _received.Dispose();
}
