namespace VgpencrCluster.Architecture.Tests.Samples.TypeArgument;

internal static class InTypeArgument
{
    public static int Count() => Array.Empty<Root>().Length;
}
