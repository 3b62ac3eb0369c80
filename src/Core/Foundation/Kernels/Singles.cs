using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Numbers in single precision, wherever <see cref="Lanes512"/> is supported.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Singles512(Vector512<float> lanes) : ILanes<Singles512, float>
{
    private readonly Vector512<float> _lanes = lanes;

    public static int Width => 16;

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 LoadDoubles(double* source) => new(Vector512.Narrow(Vector512.Load(source), Vector512.Load(source + 8)));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Singles512 value, float* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreDoubles(Singles512 value, double* target)
    {
        Vector512.WidenLower(value._lanes).Store(target);
        Vector512.WidenUpper(value._lanes).Store(target + 8);
    }

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Multiply(Singles512 left, Singles512 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 AddProduct(Singles512 sum, Singles512 left, Singles512 right) =>
        new(Vector512.FusedMultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 SubtractProduct(Singles512 sum, Singles512 left, Singles512 right) =>
        new(Avx512F.FusedMultiplyAddNegated(left._lanes, right._lanes, sum._lanes));
}

/// <summary>The same wherever <see cref="Lanes256"/> is.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Singles256(Vector256<float> lanes) : ILanes<Singles256, float>
{
    private readonly Vector256<float> _lanes = lanes;

    public static int Width => 8;

    [MethodImpl(AggressiveInlining)]
    public static Singles256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Singles256 LoadDoubles(double* source) => new(Vector256.Narrow(Vector256.Load(source), Vector256.Load(source + 4)));

    [MethodImpl(AggressiveInlining)]
    public static Singles256 Broadcast(float value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Singles256 value, float* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreDoubles(Singles256 value, double* target)
    {
        Vector256.WidenLower(value._lanes).Store(target);
        Vector256.WidenUpper(value._lanes).Store(target + 4);
    }

    [MethodImpl(AggressiveInlining)]
    public static Singles256 Multiply(Singles256 left, Singles256 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Singles256 AddProduct(Singles256 sum, Singles256 left, Singles256 right) =>
        new(Vector256.FusedMultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Singles256 SubtractProduct(Singles256 sum, Singles256 left, Singles256 right) =>
        new(Fma.MultiplyAddNegated(left._lanes, right._lanes, sum._lanes));
}

/// <summary>The same for Arm, and the fallback everywhere else.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Singles128(Vector128<float> lanes) : ILanes<Singles128, float>
{
    private readonly Vector128<float> _lanes = lanes;

    public static int Width => 4;

    [MethodImpl(AggressiveInlining)]
    public static Singles128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Singles128 LoadDoubles(double* source) => new(Vector128.Narrow(Vector128.Load(source), Vector128.Load(source + 2)));

    [MethodImpl(AggressiveInlining)]
    public static Singles128 Broadcast(float value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Singles128 value, float* target) => value._lanes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static void StoreDoubles(Singles128 value, double* target)
    {
        Vector128.WidenLower(value._lanes).Store(target);
        Vector128.WidenUpper(value._lanes).Store(target + 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static Singles128 Multiply(Singles128 left, Singles128 right) => new(left._lanes * right._lanes);

    [MethodImpl(AggressiveInlining)]
    public static Singles128 AddProduct(Singles128 sum, Singles128 left, Singles128 right) =>
        new(Vector128.FusedMultiplyAdd(left._lanes, right._lanes, sum._lanes));

    [MethodImpl(AggressiveInlining)]
    public static Singles128 SubtractProduct(Singles128 sum, Singles128 left, Singles128 right) =>
        new(Vector128.FusedMultiplyAdd(left._lanes, -right._lanes, sum._lanes));
}
