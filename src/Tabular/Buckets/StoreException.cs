namespace VgpencrCluster.Tabular.Buckets;

internal enum StoreFault
{
    /// <summary>The store cannot be reached, or has failed for too long.</summary>
    Unavailable,

    /// <summary>This process has no credentials that the store takes, or no usable endpoint or region.</summary>
    Settings,

    Denied,
    NoBucket,
    NoObject,

    /// <summary>An object is no longer the version that was pinned.</summary>
    Changed,

    Other,
}

/// <summary>
/// A request to an object store failed for good. It keeps nothing of the SDK's exception, whose text may quote credentials.
/// </summary>
internal sealed class StoreException(StoreFault fault, string message) : Exception(message)
{
    public StoreFault Fault => fault;

    /// <summary>Whether the same command is bound to fail again.</summary>
    public bool IsBadInput => fault != StoreFault.Unavailable;
}
