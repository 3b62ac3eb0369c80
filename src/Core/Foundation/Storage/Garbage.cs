namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>
/// Keeps a process small while it makes and drops large arrays. Left to itself, the runtime lets them pile up to several times
/// what is in use.
/// </summary>
/// <param name="allowedBytes">The growth that is always left to the runtime.</param>
internal sealed class Garbage(long allowedBytes)
{
    private const int ManyColumns = 200_000;

    private long _liveBytes = GC.GetTotalMemory(forceFullCollection: false);

    /// <summary>For between the steps of a computation. It allows so much that small jobs never pause.</summary>
    public static Garbage OfWork { get; } = new(128 << 20);

    /// <summary>Also gives the freed memory back to the system, which takes longer.</summary>
    public static void Release() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>For the end of a step that has dropped an index or a table with an entry for each of so many columns.</summary>
    public static void ReleaseIfWide(int columns)
    {
        if (columns > ManyColumns)
        {
            Release();
        }
    }

    public void CollectIfPiledUp()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) - _liveBytes > Math.Max(allowedBytes, _liveBytes / 8))
        {
            GC.Collect();
            _liveBytes = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
