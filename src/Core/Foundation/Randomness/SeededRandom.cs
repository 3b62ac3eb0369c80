using System.Numerics;

namespace VgpencrCluster.Core.Foundation.Randomness;

/// <summary>
/// xoshiro256**, seeded through SplitMix64. Written out because partitions and simulated data must stay the same
/// in every release, which no library generator promises.
/// </summary>
internal sealed class SeededRandom
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private ulong _s0, _s1, _s2, _s3;

    /// <summary>Each list of keys, such as (seed, purpose, repeat), gives a stream of its own.</summary>
    public SeededRandom(params ReadOnlySpan<long> keys)
    {
        ulong state = 0;
        foreach (var key in keys)
        {
            state = Mix(state + GoldenGamma + (ulong)key);
        }

        _s0 = Mix(state += GoldenGamma);
        _s1 = Mix(state += GoldenGamma);
        _s2 = Mix(state += GoldenGamma);
        _s3 = Mix(state + GoldenGamma);
    }

    public ulong NextBits()
    {
        var result = BitOperations.RotateLeft(_s1 * 5, 7) * 9;
        var shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public double NextUniform() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    /// <summary>Standard normal, by inversion.</summary>
    public double NextNormal() => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, NextUniform());

    /// <summary>Uniform on 0 … count − 1; the bias, count / 2⁶⁴, is far below what any run could show.</summary>
    public int NextIndex(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public void Shuffle<T>(Span<T> items)
    {
        for (var last = items.Length - 1; last > 0; last--)
        {
            var other = NextIndex(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
