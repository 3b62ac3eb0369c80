namespace VgpencrCluster.Architecture.Tests.Samples.Lambda;

internal static class InLambda
{
    public static Func<int> Make(int more) => () => Root.Count() + more;
}
