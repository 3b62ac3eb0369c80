using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Forms;

namespace VgpencrCluster.Core.Estimation.Sampling;

/// <summary>A chain's posterior means of β and σ², and the upper triangle of the covariance of β.</summary>
internal sealed record SampledMoments(double[] Mean, DenseMatrix Covariance, double NoiseVariance)
{
    /// <summary>
    /// From the conditional distributions: Cov β = Cov(A⁻¹c) + E σ²A⁻¹. The covariance of the draws themselves is far noisier,
    /// and has no inverse where they are fewer than the columns.
    /// </summary>
    public static SampledMoments Of(
        IEnumerable<(RidgeSystem System, double NoiseVariance)> conditionals, int columns, int draws, RankUpdate rankUpdate)
    {
        // An inverse costs about four sweeps, so only every tenth is taken, and more in a short chain.
        var (thinning, meanNoise) = (Math.Clamp(draws / 20, 1, 10), 0.0);
        var (sum, batch) = (new DenseMatrix().ResizeSquare(columns).Clear(), new DenseMatrix().Resize(96, columns));
        double[] offsets = new double[columns], origin = [];
        foreach (var (draw, (system, noiseVariance)) in conditionals.Index())
        {
            // Means are taken about the first, which saves digits.
            origin = draw == 0 ? [.. system.Mean] : origin;
            var offset = batch.Row(draw % batch.Rows);
            system.Mean.CopyTo(offset);
            Vectors.AddScaled(-1, origin, offset);
            Vectors.AddScaled(1, offset, offsets);
            meanNoise += noiseVariance / draws;
            if (draw % thinning == 0)
            {
                system.AddInverse(noiseVariance * Math.Min(thinning, draws - draw), sum);
            }

            if ((draw + 1) % batch.Rows == 0)
            {
                rankUpdate.Add(sum, batch);
            }
        }

        batch.Truncate(draws % batch.Rows, columns);
        rankUpdate.Add(sum, batch);
        for (var row = 0; row < columns; row++)
        {
            Vectors.AddScaled(-offsets[row] / draws, offsets.AsSpan(row), sum.UpperRow(row));
            foreach (ref var entry in sum.UpperRow(row))
            {
                entry /= draws;
            }
        }

        return new([.. origin.Zip(offsets, (first, offset) => first + (offset / draws))], sum, meanNoise);
    }
}
