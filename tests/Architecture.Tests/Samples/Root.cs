namespace VgpencrCluster.Architecture.Tests.Samples;

/// <summary>Depends on the folders below it. Each but OneWay leads back here, in one way only.</summary>
internal sealed class Root
{
    public const int Limit = 3;

    public static int Count() => 1;

    public static Type[] Below() =>
    [
        typeof(Body.InBody), typeof(Lambda.InLambda), typeof(Async.InAsync), typeof(AsyncLambda.InAsyncLambda),
        typeof(Iterator.InIterator), typeof(TypeArgument.InTypeArgument), typeof(Constant.InConstant), typeof(Outer.Middle),
        typeof(OneWay.Leaf),
    ];
}
