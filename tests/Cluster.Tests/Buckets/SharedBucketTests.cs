using System.Text;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.Jobs;

namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>Workers read their parts from a bucket.</summary>
[Collection(nameof(StoreSite))]
public sealed class SharedBucketTests(StoreSite site, Xunit.Abstractions.ITestOutputHelper output) : BucketTest(site)
{
    [SkippableTheory]
    [InlineData(".csv", false)]
    [InlineData(".csv.gz", true)]
    [InlineData(".parquet", false)]
    public async Task The_worker_reads_each_byte_once_and_the_coordinator_hardly_any(string extension, bool hasLink)
    {
        var bytes = await PutPartsAsync("t", extension, parts: 2, rows: 30_000);
        var (job, address) = (hasLink ? Binomial : Gaussian, NewAddress());
        long[] Traffic() => [Site.BytesFromStore(StoreSite.CoordinatorHost), Site.BytesFromStore(StoreSite.WorkerHost)];
        var before = Traffic();

        RunningProcess[] processes = [StartCoordinator(address, Remote("t"), job, Out), StartReader(address)];
        await Task.WhenAll(processes.Select(process => process.ExitsWithAsync(0)));

        var shares = Traffic().Zip(before, (after, earlier) => (double)(after - earlier) / bytes).ToArray();
        output.WriteLine($"Of {bytes:N0} bytes, the coordinator got {shares[0]:P1} and the worker {shares[1]:P1}.");
        Assert.InRange(shares[0], 0.001, 0.05);
        Assert.InRange(shares[1], 0.8, 1.15);
        AssertAsLocal("t", job, Out);
    }

    [SkippableTheory]
    [InlineData("t", "t/part-1.csv")]
    [InlineData("t", "t/part-9.csv")]
    [InlineData("t/part-0.csv", "t/part-0.csv")]
    [InlineData("t/part-0.csv", "t/part-1.csv")]
    public async Task A_change_after_the_reading_is_named_and_leaves_the_results_of_the_earlier_table(string data, string changed)
    {
        await PutPartsAsync("t", ".csv", parts: 2, rows: 300);
        var address = NewAddress();
        var coordinator =
            Start(Command(["cv", Remote(data), .. Binomial, "--out", Out, "--slots", "0", "--listen", address, "--insecure", .. Json]));
        await coordinator.EventAsync("waiting-for-workers");

        await Site.Store.PutAsync(StoreSite.Bucket, Key(changed), Table(".csv", seed: 9, rows: 300));
        StartReader(address);

        await coordinator.ExitsWithAsync(0);
        var isOfTable = changed.StartsWith(data, StringComparison.Ordinal);
        Assert.Equal(isOfTable ? 1 : 0, coordinator.Count("data-changed"));
        Assert.Equal(isOfTable, File.ReadAllText(Path.Combine(Out, "summary.json")).Contains($"during the run: {Remote(changed)}."));
        AssertAsLocal(data, Binomial, Out);
    }

    [SkippableFact]
    public async Task A_key_with_a_line_break_is_named()
    {
        await PutPartsAsync("t", ".csv", parts: 1, rows: 30);

        Run(["design", Remote("t"), "--formula", "y ~ x1"], $"AWS_ACCESS_KEY_ID={ObjectStore.AccessKey}\n")
            .Refused("AWS_ACCESS_KEY_ID starts or ends with");
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_part_that_changes_after_the_listing_ends_the_run(bool hasLink)
    {
        await PutPartsAsync("t", ".csv", parts: 4, rows: 300);
        var address = NewAddress();
        var coordinator = StartCoordinator(address, Remote("t"), hasLink ? Binomial : Gaussian, Out);
        await coordinator.EventAsync("waiting-for-workers");

        await PutAsync("t/part-2.csv", Table(".csv", seed: 9, rows: 300));
        var worker = StartReader(address);

        await coordinator.ExitsWithAsync(2);
        Assert.Contains($"{Remote("t/part-2.csv")} was replaced or deleted during the run", ErrorOf(coordinator));
        await worker.ExitsWithAsync(1, "The job failed");
    }

    [SkippableFact]
    public async Task No_credential_reaches_a_log_a_file_or_another_node()
    {
        await PutPartsAsync("t", ".csv", parts: 4, rows: 300);
        using var quoting = Proxy(request => request.RefuseAsync(403, "InvalidToken"));
        var count = 0;
        using var busy = Proxy(request =>
            Interlocked.Increment(ref count) % 3 == 1 ? request.RefuseAsync(500, "InternalError") : request.PassAsync());
        static string[] Loudly(StoreProxy proxy) => [Via(proxy).Replace("//", "//someone:hunter2@"), "VGPENCR_LOG_LEVEL=debug"];
        using var capture = new PacketCapture(Site.Network, StoreSite.CoordinatorHost, peer: StoreSite.WorkerHost);
        var (address, other) = (NewAddress(), Loudly(quoting).Append("AWS_SESSION_TOKEN=sessionToken4711"));

        var coordinator = StartCoordinator(address, Remote("t"), [.. Gaussian, "--min-workers", "2"], Out, Loudly(busy));
        RunningProcess[] processes = [coordinator, StartReader(address, [.. other]), StartReader(address, Loudly(busy))];
        await Wait.UntilAsync(() => processes.All(process => process.HasExited), () => coordinator.Log);

        await coordinator.EventAsync("store-retried");
        Assert.True(File.Exists(Path.Combine(Out, "report.html")), coordinator.Log);
        Assert.Equal(1, coordinator.Count("unit-returned"));
        Assert.Contains("403 InvalidToken", capture.Text);
        string[] texts =
        [
            capture.Text, await coordinator.Output, .. processes.Select(process => process.Log),
            .. Directory.GetFiles(Out).Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file))),
        ];
        Assert.All(
            [ObjectStore.AccessKey, ObjectStore.SecretKey, "sessionToken4711", "hunter2", "someone"],
            secret => Assert.DoesNotContain(texts, text => text.Contains(secret, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("s3://b/data", "s3://b/data/x/p.csv", true)]
    [InlineData("s3://b/data/", "s3://b/data/p.csv", true)]
    [InlineData("s3://b", "s3://b/p.csv", true)]
    [InlineData("s3://b/data", "s3://b/data2/p.csv", false)]
    [InlineData("s3://b", "s3://b2/p.csv", false)]
    [InlineData("s3://b/data", "s3://b/data/../other/p.csv", false)]
    [InlineData("s3://b/data", @"s3://b/data/x\..\..\other/p.csv", false)]
    [InlineData("s3://b/data", "/b/data/p.csv", false)]
    [InlineData(".", "s3://b/data/p.csv", false)]
    public void A_root_takes_whole_segments_of_its_own_bucket(string root, string part, bool isAllowed)
    {
        var refusal = Record.Exception(() => DataRoot.Under(root).Require(part));

        Assert.True(isAllowed ? refusal is null : refusal is UnitDeclinedException or InputException, $"{refusal}");
    }
}
