namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>
/// Keeps a process small while it makes and drops large arrays. Left to itself, the runtime lets them pile up to several times
/// what is in use.
/// </summary>
/// <param name="allowedBytes">The growth that is always left to the runtime.</param>
internal sealed class Garbage(long allowedBytes)
{
    private long _liveBytes = GC.GetTotalMemory(forceFullCollection: false);

    /// <summary>For between the steps of a computation. It allows so much that small jobs never pause.</summary>
    public static Garbage OfWork { get; } = new(128 << 20);

    /// <summary>Also gives the freed memory back to the system, which takes longer.</summary>
    public static void Release() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    public void CollectIfPiledUp()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - _liveBytes > Math.Max(allowedBytes, _liveBytes / 8))
        {
            GC.Collect();
            _liveBytes = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
