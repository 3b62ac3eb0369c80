using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Estimation.Sampling;

/// <summary>Follows two numbers along a chain: the noise variance, and the size of the model.</summary>
internal sealed class Traces(int draws)
{
    private readonly List<double> _logVariances = new(draws);
    private readonly List<double> _sizes = new(draws);

    /// <summary>That of the one which mixes worse.</summary>
    public double EffectiveSampleSize => Math.Min(EffectiveSize(_logVariances), EffectiveSize(_sizes));

    /// <summary>Runs a chain, and pauses after each sweep of its second half.</summary>
    public static IEnumerable<int> AfterBurnIn(int sweeps, Action sweep, CancellationToken cancellation) =>
        Enumerable.Range((sweeps / 2) - sweeps, sweeps).Where(draw =>
        {
            cancellation.ThrowIfCancellationRequested();
            sweep();
            return draw >= 0;
        });

    /// <summary>By Geyer's initial monotone sequence, and never more than the number of draws.</summary>
    public static double EffectiveSize(IReadOnlyList<double> trace)
    {
        var mean = trace.Average();
        double[] centred = [.. trace.Select(value => value - mean)];
        double Products(int lag) => Vectors.Dot(centred.AsSpan(lag), centred);

        double sum = 0, pair = double.MaxValue, squares = Products(0);
        for (var lag = 0; lag + 1 < centred.Length && (pair = Math.Min(pair, Products(lag) + Products(lag + 1))) > 0; lag += 2)
        {
            sum += pair;
        }

        return squares == 0 ? centred.Length : centred.Length / Math.Max(1, (2 * sum / squares) - 1);
    }

    public void Add(double noiseVariance, double size)
    {
        _logVariances.Add(Math.Log(noiseVariance));
        _sizes.Add(size);
    }
}
