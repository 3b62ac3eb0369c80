namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// Under a limit on the heap, refuses the large array that would nearly fill it. That fails one unit, which can be run again. Were the
/// array granted, the next small allocation would fail instead, on any thread and in code that cannot recover.
/// </summary>
internal static class Headroom
{
    private const long Bytes = 8 << 20, Large = 1 << 19;

    /// <summary>The heap commits more than its objects take, but below this share of the limit there is room for certain.</summary>
    private const double SafeShare = 0.6;

    private static readonly Lock Gate = new();

    /// <summary>0 where there is none. The runtime sets one in a container.</summary>
    private static readonly long Limit = GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") as long? ?? 0;

    public static double[] AllocatePinned(int count, bool startsAtZero)
    {
        double[] Allocate() =>
            startsAtZero ? GC.AllocateArray<double>(count, pinned: true) : GC.AllocateUninitializedArray<double>(count, pinned: true);

        var bytes = (long)count * sizeof(double);
        if (Limit == 0 || bytes < Large)
        {
            return Allocate();
        }

        using var held = Gate.EnterScope();
        if (GC.GetTotalMemory(forceFullCollection: false) + bytes > Limit * SafeShare)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            if (GC.GetGCMemoryInfo().TotalCommittedBytes + bytes + Bytes > Limit)
            {
                throw new InsufficientMemoryException();
            }
        }

        return Allocate();
    }
}
