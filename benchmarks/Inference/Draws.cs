using VgpencrCluster.Core;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>Random responses for the simulated studies.</summary>
internal static class Draws
{
    public static double NextWait(this SeededRandom random) => -Math.Log(random.NextUniform());

    public static double NextBit(this SeededRandom random, double logOdds) => random.NextUniform() < 1 / (1 + Math.Exp(-logOdds)) ? 1 : 0;

    /// <summary>Poisson's, as the arrivals of a process.</summary>
    public static double NextCount(this SeededRandom random, double mean)
    {
        var count = 0;
        for (var time = random.NextWait(); time < mean; time += random.NextWait())
        {
            count++;
        }

        return count;
    }

    /// <summary>A negative time is a censored one.</summary>
    public static double NextResponse(this SeededRandom random, ResponseFamily family, double link) => family switch
    {
        ResponseFamily.Binomial => random.NextBit(link),
        ResponseFamily.Poisson => random.NextCount(Math.Exp(link)),
        ResponseFamily.Cox => (random.NextWait() / Math.Exp(link), random.NextWait() / 0.5) is var (time, end) && time <= end ? time : -end,
        _ => link + random.NextNormal(),
    };
}
