namespace VgpencrCluster.Architecture.Tests.Samples.Iterator;

internal static class InIterator
{
    public static IEnumerable<int> Counts()
    {
        yield return Root.Count();
    }
}
