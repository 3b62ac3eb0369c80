using BenchmarkDotNet.Attributes;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Benchmarks.Kernels;

/// <summary>The moments of a thousand rows.</summary>
public class RankUpdateBenchmarks
{
    private readonly RankUpdate _update = RankUpdate.Create(CorePool.Alone);
    private readonly DenseMatrix _target = new();
    private DenseMatrix _rows = new();
    private double[] _plainRows = [], _plainTarget = [];

    [Params(200, 666, 2000)]
    public int Columns { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        _rows = Matrices.Random(1000, Columns);
        _target.ResizeSquare(Columns).Clear();
        (_plainRows, _plainTarget) = (Matrices.Unpadded(_rows), new double[Columns * Columns]);
    }

    [Benchmark(Baseline = true)]
    public void OpenBlasSyrk() => OpenBlas.AddProducts(_plainTarget, _plainRows, Columns);

    [Benchmark]
    public void Ours() => _update.Add(_target, _rows);
}
