using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>The cases that mostly wait. They have a store of their own, so that other tests run meanwhile.</summary>
public sealed class StoreOutageTests(StoreSite site) : BucketTest(site), IClassFixture<StoreSite>
{
    private static readonly TimeSpan Outage = TimeSpan.FromMinutes(1);

    [SkippableFact]
    public async Task A_silent_minute_costs_only_time_and_a_lasting_fault_gets_one_message()
    {
        await PutPartsAsync("t", ".csv", parts: 4, rows: 300);

        var silent = SurviveSilenceAsync(Scratch["silent"]);
        await ResumeAfterLastingFaultsAsync(Scratch["resumed"]);
        await GiveUpOnWrongEndpointAsync();
        await StopOnSignalAsync();
        await silent;

        AssertAsLocal("t", Gaussian, Scratch["silent"], Scratch["resumed"]);
    }

    /// <summary>The silence begins in the middle of a worker's second part.</summary>
    private async Task SurviveSilenceAsync(string folder)
    {
        Task silence = null;
        using var proxy = Proxy(async request =>
        {
            var isFirst = request.IsFor("part-1.csv") && silence is null;
            silence ??= isFirst ? Task.Delay(Outage) : null;
            var isSilent = silence is { IsCompleted: false };
            await request.PassAsync(mostBytes: isFirst ? 10_000 : isSilent ? 0 : int.MaxValue);
            await (isSilent ? request.HangAsync() : Task.CompletedTask);
        });
        var address = NewAddress();
        var (coordinator, worker) = (StartCoordinator(address, Remote("t"), Gaussian, folder), StartReader(address, Via(proxy)));

        await worker.ExitsWithAsync(0, "is resumed at byte", "does not answer. Trying again");
        await coordinator.ExitsWithAsync(0);
        Assert.Equal((0, 0), (coordinator.Count("unit-returned"), coordinator.Count("worker-lost")));
    }

    /// <summary>A worker has the wrong key, and then one part cannot be had for longer than the next worker tries.</summary>
    private async Task ResumeAfterLastingFaultsAsync(string folder)
    {
        var address = NewAddress();
        var (refused, stranger) =
            (StartCoordinator(address, Remote("t"), Gaussian, folder), StartReader(address, "AWS_ACCESS_KEY_ID=WRONG"));
        await refused.ExitsWithAsync(2);
        Assert.Contains("does not accept the credentials (403 InvalidAccessKeyId)", ErrorOf(refused));
        await stranger.ExitsWithAsync(1, "The job failed");

        var isDown = true;
        using var proxy = Proxy(request => isDown && request.IsFor("part-3.csv")
            ? request.RefuseAsync(503, "ServiceUnavailable")
            : request.PassAsync());
        var (stopped, worker) =
            (StartCoordinator(address, Remote("t"), Gaussian, folder), StartReader(address, Via(proxy), "VGPENCR_STORE_TIMEOUT=5"));
        await stopped.ExitsWithAsync(1);
        Assert.Contains("503 ServiceUnavailable, and", ErrorOf(stopped));

        isDown = false;
        await StartCoordinator(address, Remote("t"), Gaussian, folder).ExitsWithAsync(0, "Resuming");
        await worker.ExitsWithAsync(0);
    }

    private async Task GiveUpOnWrongEndpointAsync()
    {
        var endpoint = $"AWS_ENDPOINT_URL=http://{TestNetwork.AddressOf(StoreSite.StoreHost)}:1";
        var run = Start(Command(["design", Remote("t"), "--formula", "y ~ x1"], endpoint));

        await run.ExitsWithAsync(1, "refuses connections. Check AWS_ENDPOINT_URL");
        Assert.Single(run.Log.Split('\n'));
    }

    private async Task StopOnSignalAsync()
    {
        using var proxy = Proxy(request => request.IsFor("part-1.csv") ? request.HangAsync() : request.PassAsync());
        var run = Start(Command(["cv", Remote("t"), .. Gaussian, "--out", Out], Via(proxy)));
        await Wait.UntilAsync(() => proxy.Requests.Any(request => request.IsFor("part-1.csv")), () => run.Log);

        run.Signal("TERM");

        await run.ExitsWithAsync(143, "interrupted");
    }
}
