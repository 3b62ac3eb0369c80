namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>The store fails, or the data changes, while one process reads.</summary>
[Collection(nameof(StoreSite))]
public sealed class BucketFaultTests(StoreSite site) : BucketTest(site)
{
    [SkippableFact]
    public async Task Refusals_resets_and_short_bodies_cost_only_time_and_every_range_is_pinned()
    {
        // It is long enough for ranges to be asked for ahead.
        await PutAsync("t/big.csv", Table(".csv", seed: 1, rows: 150_000));
        var count = 0;
        using var proxy = Proxy(request => (Interlocked.Increment(ref count) % 6) switch
        {
            1 => request.RefuseAsync(503, "SlowDown"),
            2 => request.PassAsync(mostBytes: request.IsListing ? 420 : 300_000),
            4 => Task.Run(request.Reset),
            5 => request.PassAsync(mostBytes: 100_000),
            _ => request.PassAsync(),
        });
        string[] job = ["--formula", "y ~ x1"];

        var run = Run(["design", Remote("t"), .. job], Via(proxy)).Succeeded();

        Assert.Equal(Tool.Vgpencr(["design", Local("t"), .. job]).Output, run.Output);
        Assert.Contains("answers 503 SlowDown. Trying again", run.Errors);
        var ranges = proxy.Requests.Where(request => request.IsFor("big.csv")).ToList();
        Assert.Contains(ranges, request => request.Start % 1024 != 0);
        Assert.NotNull(Assert.Single(ranges.Select(request => request.Header("If-Match")).Distinct()));
    }

    [SkippableTheory]
    [InlineData("d.csv", false)]
    [InlineData("d.parquet", true)]
    public async Task An_object_that_changes_between_two_ranges_is_refused_by_name(string name, bool isDeleted)
    {
        await PutAsync(name, Table(name, seed: 1, rows: 20_000));
        using var proxy = Proxy(async request =>
        {
            if (request.Start > 0)
            {
                await (isDeleted
                    ? Site.Store.Client.DeleteObjectAsync(StoreSite.Bucket, Key(name))
                    : PutAsync(name, Table(name, seed: 2, rows: 20_000)));
            }

            await request.PassAsync();
        });

        Run(["design", Remote(name), "--formula", "y ~ x1"], Via(proxy)).Refused($"error: {Remote(name)} was replaced or deleted");
    }

    [SkippableFact]
    public async Task A_store_that_passes_over_the_condition_still_gives_no_mixture()
    {
        await PutAsync("d.csv", Table(".csv", seed: 1, rows: 20_000));
        using var proxy = Proxy(request => request.PassAsync(
            edit: head => request.Start > 0 ? head.Replace("ETag: \"", "ETag: \"0", StringComparison.OrdinalIgnoreCase) : head));

        Run(["design", Remote("d.csv"), "--formula", "y ~ x1"], Via(proxy)).Refused("was replaced or deleted during the run");
    }
}
