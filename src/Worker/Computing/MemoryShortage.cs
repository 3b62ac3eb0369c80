namespace VgpencrCluster.Worker.Computing;

/// <summary>The signs that a process has run out of the memory that it may use.</summary>
internal static class MemoryShortage
{
    public static string Words => $"The {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20:N0} MB that it may use ran out.";

    /// <summary>
    /// Remoting answers a failed allocation by closing its connection, and does not say why. The runtime collects in full before
    /// it refuses an allocation, so that collection tells.
    /// </summary>
    public static bool IsLikely
    {
        get
        {
            try
            {
                var last = GC.GetGCMemoryInfo(GCKind.FullBlocking);
                return last.Index > 0 && last.TotalCommittedBytes > last.TotalAvailableMemoryBytes * 0.9;
            }
            catch (OutOfMemoryException)
            {
                return true;
            }
        }
    }

    public static bool IsBehind(Exception? fault) => fault is OutOfMemoryException || (fault is not null && IsBehind(fault.InnerException));
}
