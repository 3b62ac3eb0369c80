namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>A large buffer that has one holder at a time. Taking it ends the last lease.</summary>
internal sealed class Reusable<T>(T buffer)
{
    private readonly T _buffer = buffer;
    private long _holder;

    public Lease Take() => new(this, ++_holder);

    /// <summary>A holder that outlives its lease fails, where it would have read another's numbers.</summary>
    internal readonly struct Lease(Reusable<T> owner, long holder)
    {
        public T Value => owner?._holder == holder ? owner._buffer : throw new InvalidOperationException("The buffer has another holder.");
    }
}
