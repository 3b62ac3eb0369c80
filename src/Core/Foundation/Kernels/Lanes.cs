using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// A vector of numbers. Kernels are written once against it. They use only fused multiply-adds, in an order that
/// does not depend on the width, so that every processor gives the same bits.
/// </summary>
internal unsafe interface ILanes<T, TValue>
    where T : unmanaged, ILanes<T, TValue>
    where TValue : unmanaged
{
    static abstract int Width { get; }

    static abstract T Load(TValue* source);

    /// <summary>Rounds them where the lanes are narrower.</summary>
    static abstract T LoadDoubles(double* source);

    static abstract T Broadcast(TValue value);

    static abstract void Store(T value, TValue* target);

    static abstract void StoreDoubles(T value, double* target);

    static abstract T Multiply(T left, T right);

    /// <summary>sum + left × right, rounded once.</summary>
    static abstract T AddProduct(T sum, T left, T right);

    /// <summary>sum − left × right, rounded once.</summary>
    static abstract T SubtractProduct(T sum, T left, T right);
}

/// <summary>A vector of doubles.</summary>
internal unsafe interface ILanes<T> : ILanes<T, double>
    where T : unmanaged, ILanes<T>
{
    static abstract T Add(T left, T right);

    /// <summary>Adds the upper half to the lower until one lane is left.</summary>
    static abstract double Sum(T value);

    [MethodImpl(AggressiveInlining)]
    static T ILanes<T, double>.LoadDoubles(double* source) => T.Load(source);

    [MethodImpl(AggressiveInlining)]
    static void ILanes<T, double>.StoreDoubles(T value, double* target) => T.Store(value, target);
}

[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> _lanes = lanes;

    public static bool IsSupported => Avx512F.IsSupported;

    public static int Width => 8;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512 value, double* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Add(Lanes512 left, Lanes512 right) => new(left._lanes + right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Multiply(Lanes512 left, Lanes512 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 AddProduct(Lanes512 sum, Lanes512 left, Lanes512 right) =>
        new(Avx512F.FusedMultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 SubtractProduct(Lanes512 sum, Lanes512 left, Lanes512 right) =>
        new(Avx512F.FusedMultiplyAddNegated(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes512 value) => Lanes256.Sum(new(value._lanes.GetLower() + value._lanes.GetUpper()));
}

[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> _lanes = lanes;

    public static bool IsSupported => Avx2.IsSupported && Fma.IsSupported;

    public static int Width => 4;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256 value, double* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Add(Lanes256 left, Lanes256 right) => new(left._lanes + right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Multiply(Lanes256 left, Lanes256 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 AddProduct(Lanes256 sum, Lanes256 left, Lanes256 right) =>
        new(Fma.MultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 SubtractProduct(Lanes256 sum, Lanes256 left, Lanes256 right) =>
        new(Fma.MultiplyAddNegated(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes256 value) => Lanes128.Sum(new(value._lanes.GetLower() + value._lanes.GetUpper()));
}

/// <summary>Arm's vectors, and the fallback everywhere else.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> _lanes = lanes;

    public static int Width => 2;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, double* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Add(Lanes128 left, Lanes128 right) => new(left._lanes + right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Multiply(Lanes128 left, Lanes128 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 AddProduct(Lanes128 sum, Lanes128 left, Lanes128 right) =>
        new(Vector128.FusedMultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 SubtractProduct(Lanes128 sum, Lanes128 left, Lanes128 right) =>
        new(Vector128.FusedMultiplyAdd(left._lanes, -right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes128 value) => value._lanes[0] + value._lanes[1];
}

/// <summary>Two vectors that act as one of twice the width.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Twice<T>(T lower, T upper) : ILanes<Twice<T>>
    where T : unmanaged, ILanes<T>
{
    private readonly T _lower = lower;
    private readonly T _upper = upper;

    public static int Width => 2 * T.Width;

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Width));

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> Broadcast(double value)
    {
        var half = T.Broadcast(value);
        return new(half, half);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Store(Twice<T> value, double* target)
    {
        T.Store(value._lower, target);
        T.Store(value._upper, target + T.Width);
    }

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> Add(Twice<T> left, Twice<T> right) =>
        new(T.Add(left._lower, right._lower), T.Add(left._upper, right._upper));

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> Multiply(Twice<T> left, Twice<T> right) =>
        new(T.Multiply(left._lower, right._lower), T.Multiply(left._upper, right._upper));

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> AddProduct(Twice<T> sum, Twice<T> left, Twice<T> right) =>
        new(T.AddProduct(sum._lower, left._lower, right._lower), T.AddProduct(sum._upper, left._upper, right._upper));

    [MethodImpl(AggressiveInlining)]
    public static Twice<T> SubtractProduct(Twice<T> sum, Twice<T> left, Twice<T> right) =>
        new(T.SubtractProduct(sum._lower, left._lower, right._lower), T.SubtractProduct(sum._upper, left._upper, right._upper));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Twice<T> value) => T.Sum(T.Add(value._lower, value._upper));
}
