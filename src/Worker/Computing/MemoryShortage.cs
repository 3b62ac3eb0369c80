namespace VgpencrCluster.Worker.Computing;

/// <summary>The signs that a process has run out of the memory that it may use.</summary>
internal static class MemoryShortage
{
    private static volatile bool _hasLeftDamage;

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

    /// <summary>Whether a type's initialiser ran out. The type then throws at every later use, however much memory is free.</summary>
    public static bool HasLeftDamage => _hasLeftDamage;

    /// <summary>It also notes such damage, and allocates nothing.</summary>
    public static bool IsBehind(Exception? fault)
    {
        var isBehind = fault is OutOfMemoryException || (fault is not null && IsBehind(fault.InnerException));
        if (isBehind && fault is TypeInitializationException)
        {
            _hasLeftDamage = true;
        }

        return isBehind;
    }
}
