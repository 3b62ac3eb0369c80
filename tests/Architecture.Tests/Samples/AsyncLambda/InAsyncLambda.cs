namespace VgpencrCluster.Architecture.Tests.Samples.AsyncLambda;

internal static class InAsyncLambda
{
    public static Func<Task<int>> Make() => async () =>
    {
        await Task.Yield();
        return Root.Count();
    };
}
