using BenchmarkDotNet.Attributes;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Benchmarks.Kernels;

/// <summary>
/// The work of a CAVI cycle. Each side copies the matrix, as a cycle must. OpenBLAS is spared the sum of squares
/// that would turn its inverse factor into the diagonal.
/// </summary>
public class InverseDiagonalBenchmarks
{
    private readonly Cholesky _cholesky = Cholesky.Create(CorePool.Alone);
    private readonly DenseMatrix _matrix = new();
    private double[] _zeros = [], _diagonal = [], _source = [], _work = [];

    [Params(200, 666, 2000)]
    public int Columns { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        RankUpdate.Create(CorePool.Alone).Add(_matrix.ResizeSquare(Columns).Clear(), Matrices.Random(2 * Columns, Columns));
        _matrix.Mirror();
        (_zeros, _diagonal, _source, _work) =
            (new double[Columns], new double[Columns], Matrices.Unpadded(_matrix), new double[Columns * Columns]);
        if (OpenBlas.Description is not null)
        {
            var (theirs, ours) = (OpenBlasPotrfTrtri().Take(Columns).Sum(entry => entry * entry), Ours()[0]);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs((ours / theirs) - 1), 1e-10);
        }
    }

    [Benchmark(Baseline = true)]
    public double[] OpenBlasPotrfTrtri()
    {
        for (var column = 0; column < Columns; column++)
        {
            var start = (column * Columns) + column;
            Array.Copy(_source, start, _work, start, Columns - column);
        }

        OpenBlas.InvertFactor(_work, Columns);
        return _work;
    }

    [Benchmark]
    public double[] Ours()
    {
        _cholesky.TryFactor(_matrix, _zeros);
        _cholesky.InverseDiagonal(_diagonal);
        return _diagonal;
    }
}
