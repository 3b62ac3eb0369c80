namespace VgpencrCluster.Architecture.Tests.Samples.Constant;

internal static class InConstant
{
    public static int Read() => Root.Limit;
}
