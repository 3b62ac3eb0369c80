using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Sampling;

/// <summary>
/// A chain's posterior mean and covariance, from its conditional ones: Cov β = Cov(A⁻¹c) + E σ²A⁻¹. The covariance of
/// the draws themselves is far noisier, and has no inverse where they are fewer than the columns.
/// </summary>
internal sealed class SampledMoments(int columns, int draws, RankUpdate rankUpdate)
{
    /// <summary>An inverse costs about four sweeps, so only every tenth is taken, and more in a short chain.</summary>
    private readonly int _thinning = Math.Clamp(draws / 20, 1, 10);

    private readonly DenseMatrix _sum = new DenseMatrix().ResizeSquare(columns).Clear();
    private readonly DenseMatrix _batch = new DenseMatrix().Resize(96, columns);
    private readonly double[] _offsets = new double[columns];
    private double[] _origin = [];
    private int _count;

    public void Add(GaussianBlock block, double noiseVariance)
    {
        // Means are taken about the first, which saves digits.
        _origin = _count == 0 ? [.. block.Mean] : _origin;
        var offset = _batch.Row(_count % _batch.Rows);
        block.Mean.CopyTo(offset);
        Vectors.AddScaled(-1, _origin, offset);
        Vectors.AddScaled(1, offset, _offsets);
        if (_count % _thinning == 0)
        {
            block.AddInverse(noiseVariance * Math.Min(_thinning, draws - _count), _sum);
        }

        if (++_count % _batch.Rows == 0)
        {
            rankUpdate.Add(_sum, _batch);
        }
    }

    /// <summary>Call it once, after the last draw. Only the covariance's upper triangle is filled.</summary>
    public (double[] Mean, DenseMatrix Covariance) Finish()
    {
        _batch.Truncate(_count % _batch.Rows, columns);
        rankUpdate.Add(_sum, _batch);
        for (var row = 0; row < columns; row++)
        {
            Vectors.AddScaled(-_offsets[row] / draws, _offsets.AsSpan(row), _sum.UpperRow(row));
            foreach (ref var entry in _sum.UpperRow(row))
            {
                entry /= draws;
            }
        }

        return ([.. _origin.Zip(_offsets, (origin, offset) => origin + (offset / draws))], _sum);
    }
}
