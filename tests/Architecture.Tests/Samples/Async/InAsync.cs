namespace VgpencrCluster.Architecture.Tests.Samples.Async;

internal static class InAsync
{
    public static async Task<int> CountAsync()
    {
        await Task.Yield();
        return Root.Count();
    }
}
