namespace VgpencrCluster.Architecture.Tests.Samples.Body;

internal static class InBody
{
    public static int Count() => Root.Count() + 1;
}
