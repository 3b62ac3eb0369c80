using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Coordinator.Actors;

/// <summary>
/// Keeps a coordinator small while much data passes through it. Each byte is copied several times on its way, and left to
/// itself the runtime lets a few hundred megabytes of those copies pile up.
/// </summary>
internal sealed class BulkGarbage
{
    private const long LeastBytes = 32 << 20;

    private long _liveBytes = GC.GetTotalMemory(forceFullCollection: false);

    /// <summary>Notes that so many bytes have passed. Small messages are left to the runtime.</summary>
    public void Pass(int bytes)
    {
        if (bytes >= Session.ChunkBytes / 2
            && GC.GetTotalMemory(forceFullCollection: false) - _liveBytes > Math.Max(LeastBytes, _liveBytes / 3))
        {
            GC.Collect();
            _liveBytes = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
