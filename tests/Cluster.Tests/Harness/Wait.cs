using System.Diagnostics;

namespace VgpencrCluster.Cluster.Tests.Harness;

internal static class Wait
{
    /// <summary>Only a hang takes this long, however loaded the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static async Task UntilAsync(Func<bool> condition, Func<string> awaited)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            if (clock.Elapsed > Patience)
            {
                Assert.Fail($"Gave up waiting for {awaited()}");
            }
        }
    }
}
