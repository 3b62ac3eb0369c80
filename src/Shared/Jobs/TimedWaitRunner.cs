using System.Security.Cryptography;
using VgpencrCluster.Core;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Waits as long as its order says, and returns bytes that follow from the whole order.</summary>
internal sealed class TimedWaitRunner : IUnitRunner
{
    public static byte[] Order(TimeSpan wait, int resultBytes, ReadOnlySpan<byte> content) =>
        [.. BitConverter.GetBytes(wait.Ticks), .. BitConverter.GetBytes(resultBytes), .. content];

    public static byte[] ResultOf(byte[] order)
    {
        var result = new byte[BitConverter.ToInt32(order, sizeof(long))];
        new Random(BitConverter.ToInt32(SHA256.HashData(order))).NextBytes(result);
        return result;
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var wait = TimeSpan.FromTicks(BitConverter.ToInt64(order));
        if (wait < TimeSpan.Zero)
        {
            throw new InputException($"A simulated unit cannot take {wait.TotalSeconds} seconds.");
        }

        cancellation.WaitHandle.WaitOne(wait);
        cancellation.ThrowIfCancellationRequested();
        return new UnitOutput(ResultOf(order), Seconds: default);
    }
}
