using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Reusable doubles that start on a cache line and never move.</summary>
/// <param name="startsAtZero">Without that, new storage may hold any bits, but its pages take no memory until they are written.</param>
internal sealed unsafe class AlignedBuffer(bool startsAtZero = true)
{
    /// <summary>The doubles in a cache line, and in the widest vector.</summary>
    public const int Line = 8;

    [ThreadStatic]
    private static AlignedBuffer? _scratch;

    private double[] _storage = [];
    private int _offset;

    /// <summary>This thread's scratch space, for use within one call.</summary>
    public static AlignedBuffer Scratch => _scratch ??= new AlignedBuffer();

    public Span<double> Span => _storage.AsSpan(_offset);

    public double* Start { get; private set; }

    public static int RoundUp(int count, int multiple = Line) => (count + multiple - 1) / multiple * multiple;

    /// <summary>Makes room for <paramref name="count"/> values. What was there may be lost.</summary>
    public AlignedBuffer Reserve(long count)
    {
        if (count > _storage.Length - Line)
        {
            // The next fold may have a few more rows or columns.
            _storage = Headroom.AllocatePinned(checked((int)(count + (count / 32) + Line)), startsAtZero);
            var first = (double*)Unsafe.AsPointer(ref _storage[0]);
            _offset = (int)(-(nint)first / sizeof(double) & (Line - 1));
            Start = first + _offset;
        }

        return this;
    }

    /// <summary>The same for values of any type. Returns the first.</summary>
    public TValue* Reserve<TValue>(long count)
        where TValue : unmanaged => (TValue*)Reserve(((count * sizeof(TValue)) + sizeof(double) - 1) / sizeof(double)).Start;
}
