using System.Numerics;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Block sizes. They change the speed and never a result.</summary>
internal static unsafe class Blocking<T, TValue>
    where T : unmanaged, ILanes<T, TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    public static int StripHeight => 3 * T.Width;

    /// <summary>This many columns of a strip take 18 KB, and stay in the first-level cache while the panels stream past.</summary>
    public static int Depth => 6144 / sizeof(T);
}
