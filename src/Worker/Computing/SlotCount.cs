using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Worker.Computing;

/// <summary>How many units a process runs at once where --slots is not given.</summary>
internal static class SlotCount
{
    // The runtime and the actors, and the part of an input that stays in memory.
    private const long BaseBytes = 128L << 20;
    private const long MostInputBytes = 256L << 20;

    /// <summary>The runtime derives both the cores and the memory from a container's limits.</summary>
    public static int ForThisMachine(Welcome job) => Within(
        Environment.ProcessorCount, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, job.BytesPerSlot, DataBytes(job.Kind, job.InputLength));

    /// <summary>Rows that a worker makes itself count as many, however short their recipe is.</summary>
    public static long DataBytes(JobKind kind, long inputBytes) => kind == JobKind.SharedRows ? MostInputBytes : inputBytes;

    /// <summary>What a process needs for one slot.</summary>
    public static long LeastBytes(long bytesPerSlot, long inputBytes) => BaseBytes + Math.Min(inputBytes, MostInputBytes) + bytesPerSlot;

    public static int Within(int cores, long memoryBytes, long bytesPerSlot, long inputBytes)
    {
        var room = memoryBytes - LeastBytes(0, inputBytes);
        return (int)Math.Clamp(room / Math.Max(bytesPerSlot, 1), 1, cores);
    }
}
